import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gzipBytes } from '../../core/format/archive/gzip';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder } from '../support/git';
import { lacks, project } from './project';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const pkt = (text: string) => (text.length + 4).toString(16).padStart(4, '0') + text;

test("a tar file has Git's bytes", async () => {
  const git = project();
  git.git('tag', '-d', 'v1.10');
  for (const line of [
    'archive main',
    'archive --prefix=p-1.0/ v1.9',
    'archive --prefix=x --add-file=run.sh --prefix=y- main src *.bat',
    '-c tar.umask=077 archive --add-virtual-file=note:hello main',
    'archive --list',
    'archive main nothing',
    'archive --format=rar main',
    '-c tar.up.command=cksum archive --format=up main',
  ]) {
    await expectSameAsGit(git, line);
  }
  const input = bytes(git.run(['archive', 'main']).stdout);
  expect((await expectSameAsGit(git, 'get-tar-commit-id', { input })).stdout.trim()).toBe(
    git.git('rev-parse', 'main'),
  );
  await expectSameAsGit(git, 'get-tar-commit-id', { input: Buffer.alloc(10240) });

  await plaitGit(git, ['archive', '-o', 'out.tar.gz', 'main']);
  expect(gunzipSync(readFileSync(join(git.path, 'out.tar.gz'))).equals(input)).toBe(true);
  const { stderr } = await plaitGit(git, ['archive', '-v', 'main'], { cwd: 'src' });
  expect(stderr).toBe('né e.c\nversion.h\n');
  await plaitGit(git, ['archive', '-o', 'failed.zip', 'main', 'nothing']);
  expect(existsSync(join(git.path, 'failed.zip'))).toBe(false);
});

test("a zip file holds what Git's holds", async ({ skip }) => {
  skip(lacks('python3'), 'python3, which reads the files, is not installed');
  const git = project();
  git.git('tag', '-d', 'v1.10');
  const read = `import sys, zipfile
z = zipfile.ZipFile(sys.argv[1])
print(z.comment, [(i.filename, i.date_time, i.external_attr, i.extra, z.read(i)) for i in z.infolist()])`;
  const [ours, theirs] = ['ours.zip', 'theirs.zip'].map((name) => join(tempFolder(), name));
  await plaitGit(git, ['archive', '-9', '--prefix=p/', '-o', ours, 'main']);
  writeFileSync(theirs, bytes(git.run(['archive', '--format=zip', '--prefix=p/', 'main']).stdout));
  const listed = (file: string) =>
    git.git('-c', `alias.unzip=!python3 -c '${read}'`, 'unzip', file);
  expect(listed(ours)).toContain('p/src/version.h');
  expect(listed(ours)).toBe(listed(theirs));
});

test('gzip gives back any pieces', () => {
  const piece = fc
    .tuple(fc.string({ minLength: 1 }), fc.nat(700_000))
    .map(([text, size]) => Buffer.alloc(size, text));
  const roundTrips = (pieces: Buffer[]) =>
    gunzipSync(Buffer.concat([...gzipBytes(pieces)])).equals(Buffer.concat(pieces));
  fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), roundTrips), { numRuns: 8 });
});

test('archives are served and fetched, of refs only', async () => {
  const git = project();
  git.git('tag', '-d', 'v1.10');
  const expected = git.run(['archive', '--prefix=p/', 'main']).stdout;
  for (const server of [[], ['--exec=git upload-archive']]) {
    const fetch = (name: string) =>
      plaitGit(git, ['archive', '--remote=.', ...server, '--prefix=p/', name]);
    expect((await fetch('main')).stdout).toBe(expected);
    expect(await fetch(git.git('rev-parse', 'main'))).toMatchObject({ status: 128, stdout: '' });
  }

  const request = `${pkt('argument --prefix=p/\n')}${pkt('argument main\n')}0000`;
  const daemon = (...flags: string[]) =>
    plaitGit(git, ['daemon', '--inetd', '--export-all', ...flags], {
      input: pkt(`git-upload-archive ${git.path}\0host=x\0`) + request,
    });
  expect((await daemon()).stdout).toContain('ERR access denied');
  const { stdout: reply } = await daemon('--enable=upload-archive');
  expect((await plaitGit(git, ['upload-archive', '.'], { input: request })).stdout).toBe(reply);
  git.write({ reply: bytes(reply) });
  expect(
    git.run(['archive', '--remote=.', '--exec=cat reply; cat >/dev/null; :', 'main']).stdout,
  ).toBe(expected);
});
