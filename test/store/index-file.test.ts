import { createHash } from 'node:crypto';
import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { sha1 } from '../../core/format/hash';
import { formatIndex } from '../../core/format/index-file/index-format';
import { parseIndex } from '../../core/format/index-file/index-parse';
import { readIndex } from '../../core/store/index-file';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { newFormatRepository } from '../support/fixtures';
import { TestRepository } from '../support/git';
import { stage } from '../support/worktree';

const indexOf = (repository: TestRepository) => join(repository.path, '.git/index');
const parse = (data: Buffer) => parseIndex(data, sha1, () => null).index;

/** Has every flag, a conflict, a resolved conflict, a very long name and a partly valid cache tree. */
function richRepository(...initFlags: string[]) {
  const repository = TestRepository.init(...initFlags);
  repository.commit('base', {
    open: '0',
    settled: '0',
    'd/assumed': '',
    'd/e/skipped': '',
    'same/f': '',
    'z/f': '',
  });
  repository.git('switch', '-qc', 'side');
  repository.commit('side', { open: '1', settled: '1' });
  repository.git('switch', '-q', 'main');
  repository.commit('main', { open: '2', settled: '2' });
  repository.run(['merge', 'side']);
  repository.write({ 'd/intended': 'x' });
  repository.git('add', 'settled');
  repository.git('add', '-N', 'd/intended');
  repository.git('update-index', '--assume-unchanged', 'd/assumed');
  repository.git('update-index', '--skip-worktree', 'd/e/skipped');
  const long = `${'long/'.repeat(900)}name`;
  repository.git(
    'update-index',
    '--add',
    '--cacheinfo',
    `100644,${repository.git('rev-parse', ':settled')},${long}`,
  );
  return repository;
}

test.each(['3', '4'])('version %s is written back byte for byte', (version) => {
  const repository = richRepository();
  repository.git('update-index', '--index-version', version);
  const data = readFileSync(indexOf(repository));
  expect(formatIndex(parse(data), sha1).equals(data)).toBe(true);
});

test('flags, conflicts and resolve-undo survive an edit, in SHA-256 too', async () => {
  const repository = richRepository('--object-format=sha256');
  const listing = () => [
    repository.git('ls-files', '-sv', '--resolve-undo', ':!z'),
    repository.git('diff', '--raw', 'd'),
  ];
  const before = listing();
  repository.write({ 'z/f': 'new' });
  stage(repository, ['z']);
  expect(listing()).toEqual(before);
  stage(repository, ['open']);
  expect(repository.git('ls-files', '--resolve-undo', 'open').split('\n')).toHaveLength(3);
  await expectSameAsGit(repository, 'ls-files -sv --resolve-undo');
});

test('a split index is read with its deletions, replacements and additions', async () => {
  const repository = TestRepository.init();
  const files = (from: number, to: number, content: string | null) =>
    Object.fromEntries(
      Array.from({ length: to - from }, (_, at) => [`f${1000 + from + at}`, content]),
    );
  repository.commit('many', files(0, 400, 'old'));
  repository.git('config', 'splitIndex.maxPercentChange', '100');
  repository.git('update-index', '--split-index');
  repository.write({ ...files(3, 200, null), ...files(250, 390, 'newer'), added: '' });
  repository.git('add', '-A');
  expect(readFileSync(indexOf(repository)).includes('link')).toBe(true);
  const { stdout } = await expectSameAsGit(repository, 'ls-files -s');
  await plaitGit(repository, ['update-index', '--assume-unchanged', 'added']);
  expect(repository.run(['ls-files', '-s']).stdout).toBe(stdout);
});

test('a sparse index with no checksum is read, and its absent files are not deleted', async () => {
  const { path, expected } = newFormatRepository('sparse-index');
  const repository = new TestRepository(path);
  for (const command of ['ls-files -s -t', 'status --porcelain']) {
    expect((await plaitGit(repository, command.split(' '))).stdout).toBe(expected[command]);
  }
  stage(repository);
  expect(repository.git('status', '--porcelain')).toBe('M  src/a.txt');
  await expectSameAsGit(repository, 'write-tree');
});

test('an unknown extension is refused by name if required, and dropped if not', () => {
  const repository = TestRepository.init();
  repository.commit('one', { a: '' });
  const withExtension = (name: string) => {
    const body = Buffer.concat([
      readFileSync(indexOf(repository)).subarray(0, -20),
      Buffer.from(`${name}\0\0\0\x01x`),
    ]);
    return Buffer.concat([body, createHash('sha1').update(body).digest()]);
  };
  expect(() => parse(withExtension('newx'))).toThrow(/extension "newx"/);
  expect(formatIndex(parse(withExtension('NEWX')), sha1)).toEqual(
    readFileSync(indexOf(repository)),
  );
});

test('damage is caught by the checksum, and without one never crashes the parser', () => {
  const repository = richRepository();
  repository.git('rm', '-rq', '--cached', 'long');
  repository.git('update-index', '--index-version', '4');
  const sound = readFileSync(indexOf(repository));
  fc.assert(
    fc.property(fc.nat(sound.length - 21), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      const data = Buffer.from(sound);
      data[at] ^= flip;
      expect(() => parse(data)).toThrow(PlaitError);
      expect(() => parse(sound.subarray(0, at))).toThrow(PlaitError);
      try {
        parse(data.fill(0, data.length - 20));
      } catch (error) {
        expect(error).toBeInstanceOf(PlaitError);
      }
    }),
    { numRuns: 500 },
  );
});

test("an edit of the same size within the index's timestamp is seen, also after a later write", async () => {
  const repository = TestRepository.init();
  repository.git('config', 'core.trustCtime', 'false');
  const backdate = (name: string) => utimesSync(join(repository.path, name), 1e9, 1e9);
  repository.write({ racy: 'one', honest: 'one' });
  ['racy', 'honest'].forEach(backdate);
  repository.commit('one');
  repository.write({ racy: 'two', other: '' });
  ['racy', '.git/index'].forEach(backdate);
  expect((await plaitGit(repository, ['status', '-suno'])).stdout).toBe(' M racy\n');
  stage(repository, ['other']);
  expect(repository.git('diff-files', '--name-only')).toBe('racy');
  expect((await plaitGit(repository, ['status', '-s'])).stdout).toBe('A  other\n M racy\n');
});

test("another process's lock is reported and left alone", () => {
  const repository = TestRepository.init();
  repository.write({ a: '', '.git/index.lock': '' });
  expect(() => stage(repository)).toThrow(/index\.lock/);
  expect([indexOf(repository), `${indexOf(repository)}.lock`].map(existsSync)).toEqual([
    false,
    true,
  ]);
});

test('GIT_INDEX_FILE and index.version are honoured', async () => {
  const repository = TestRepository.init();
  repository.write({ a: '' });
  const env = { GIT_INDEX_FILE: '.git/other' };
  await plaitGit(repository, ['-c', 'index.version=4', 'update-index', '--add', 'a'], { env });
  expect(repository.run(['ls-files'], { env }).stdout).toBe('a\n');
  expect(readFileSync(join(repository.path, '.git/other'))[7]).toBe(4);
  expect(existsSync(indexOf(repository))).toBe(false);
});

test('a parsed index is reused until its file changes', () => {
  const repository = TestRepository.init();
  repository.commit('one', { a: '1' });
  const earlier = readFileSync(indexOf(repository));
  repository.commit('two', { a: '2' });
  const opened = openRepository(repository.path, { env: repository.env });
  const index = readIndex(opened);
  expect(readIndex(opened)).toBe(index);
  writeFileSync(indexOf(repository), earlier);
  expect(readIndex(opened).get('a').id).toBe(repository.git('rev-parse', 'HEAD~:a'));
});
