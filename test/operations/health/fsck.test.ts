import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import { tempFolder, TestRepository } from '../../support/git';
import {
  alter,
  blob,
  damagePacked,
  inGit,
  loosePath,
  ours,
  packFiles,
  project,
  stray,
} from './support';

const fileOf = (git: TestRepository, name: string) => loosePath(git, git.git('rev-parse', name));
const remove = (name: string) => (git: TestRepository) => rmSync(fileOf(git, name));
const packed = (spoil: (git: TestRepository) => void) => (git: TestRepository) => {
  git.git('repack', '-adq');
  spoil(git);
};

const damages: Record<string, (git: TestRepository) => unknown> = {
  'an old blob': remove('HEAD~:a'),
  'a staged blob': remove('HEAD:a'),
  'a folder': remove('HEAD~:d'),
  'a cached folder': remove('HEAD:d'),
  'a top tree': remove('HEAD~^{tree}'),
  'the first commit': remove('HEAD~2'),
  'a tagged commit': remove('HEAD~'),
  'the newest commit': remove('HEAD'),
  'a tag': remove('v1'),
  'an emptied file': (git) => alter(fileOf(git, 'HEAD~:a'), () => Buffer.alloc(0)),
  'a file of junk': (git) => alter(fileOf(git, 'HEAD~:a'), () => Buffer.from('junk')),
  'a flipped byte': (git) =>
    alter(fileOf(git, 'HEAD~:d/b'), (it) => void (it[it.length - 20] ^= 1)),
  "another object's file": (git) => {
    const [from, to] = [fileOf(git, 'HEAD:a'), fileOf(git, 'HEAD~:a')];
    rmSync(to);
    copyFileSync(from, to);
  },
  'a packed blob': packed((git) => damagePacked(git, git.git('rev-parse', 'HEAD~:a'))),
  'the base of deltas': packed((git) => damagePacked(git, git.git('rev-parse', 'HEAD:d/b'))),
  "a pack's checksum": packed((git) =>
    alter(packFiles(git, '.idx')[0], (it) => void (it[it.length - 1] ^= 1)),
  ),
};

/** Which of several referrers a broken link names depends on the order of the walk. */
const verdicts = (stdout: string) =>
  stdout
    .split('\n')
    .filter((line) => !/^(broken link| {2})/.test(line))
    .sort();
const idsIn = (text: string) =>
  [
    ...new Set(
      text
        .replace(/pack-\w+/g, '')
        .replace(/(?<=\b\w\w)\/(?=\w{38})/g, '')
        .match(/\b[0-9a-f]{40}\b/g),
    ),
  ].sort();

test.each(Object.keys(damages))('fsck names what Git names after damage to %s', async (name) => {
  const git = project();
  damages[name](git);
  const [theirs, found] = [git.run(['fsck']), await plaitGit(git, ['fsck'])];
  const label = `${theirs.stdout}${theirs.stderr}\n${found.stdout}${found.stderr}`;
  // Git calls only some of the objects that it cannot unpack missing, and we call them all so.
  const unpacked = (line: string) => !theirs.stderr.includes(`cannot unpack ${line.slice(-40)}`);
  expect(verdicts(found.stdout).filter(unpacked), label).toEqual(
    verdicts(theirs.stdout).filter(unpacked),
  );
  // Git also names the object whose content it found.
  if (name !== "another object's file")
    expect(idsIn(found.stderr), label).toEqual(idsIn(theirs.stderr));
  const callsMissing = theirs.stderr.includes('cannot unpack') ? 2 : 0;
  expect(found.status, label).toBe(theirs.status! | callsMissing);
  expect(found.status).not.toBe(0);
});

test('fsck lists dangling and unreachable objects as Git does', async () => {
  const git = project();
  const lost = stray(git, 'child', stray(git, 'parent'));
  const text = blob(git, 'once staged');
  git.git('reset', '-q', '--hard', 'HEAD~');
  git.git('repack', '-adkq');
  stray(git, 'loose');
  for (const flags of [
    '',
    '--unreachable',
    '--no-reflogs --root --tags',
    '--no-dangling',
    '--connectivity-only',
    `--unreachable ${lost}`,
  ]) {
    const command = `fsck ${flags}`.trim();
    expect(verdicts(await ours(git, command)), command).toEqual(
      verdicts(git.run(command.split(' ')).stdout),
    );
  }
  await ours(git, 'fsck --lost-found');
  expect(readFileSync(inGit(git, 'lost-found/commit', lost), 'utf8')).toBe(`${lost}\n`);
  expect(readFileSync(inGit(git, 'lost-found/other', text), 'utf8')).toBe('once staged');
});

function withMalformedObjects() {
  const git = project();
  const [tree, file, commit] = git.git('rev-parse', 'HEAD:d', 'HEAD:a', 'HEAD').split('\n');
  const write = (type: string, text: string) =>
    git.gitWithInput(
      Buffer.from(text, 'latin1'),
      'hash-object',
      '-w',
      '--literally',
      '-t',
      type,
      '--stdin',
    );
  const entry = (head: string, id = head.includes('40000') ? tree : file) =>
    `${head}\0${Buffer.from(id, 'hex').toString('latin1')}`;
  const sound = 'A <a@b> 1 +0000';
  const people = [
    '<a@b> 1 +0000',
    'A> <a@b> 1 +0000',
    'A 1 +0000',
    'A<a@b> 1 +0000',
    'A <a<b> 1 +0000',
    'A <a@b>1 +0000',
    'A <a@b> 01 +0000',
    `A <a@b> ${'9'.repeat(25)} +0000`,
    'A <a@b> x +0000',
    'A <a@b> 1 +00',
    `${sound}\nauthor ${sound}`,
    ' <> 0 -0000',
  ];
  const [badCommit] = people.map((it) =>
    write('commit', `tree ${tree}\nauthor ${it}\ncommitter ${sound}\n\nText\n`),
  );
  write('commit', `tree ${tree}\nauthor ${sound}\n\nNo committer\n`);
  write('commit', `tree ${tree}\nauthor ${sound}\ncommitter ${sound}\n\nA \0\n`);
  write('tag', `object ${commit}\ntype commit\ntag a..b\n\nNo tagger\n`);
  const modules = blob(git, '[submodule "../x"]\npath = -p\nurl = -u\nupdate = !run\n');
  for (const entries of [
    [entry('100644 b'), entry('100644 a')],
    [entry('100644 a'), entry('100644 a.x'), entry('40000 a')],
    [entry('100644 a.x'), entry('40000 a'), entry('100644 a0')],
    [entry('040000 a')],
    [entry('100600 a')],
    [entry('40000 .'), entry('40000 .GiT')],
    [entry('40000 ..')],
    [entry('40000 git~1')],
    [entry('100644 a/b')],
    [entry('160000 a', '0'.repeat(40))],
    [entry('100644 .gitmodules', modules)],
  ]) {
    write('tree', entries.join(''));
  }
  return { git, badCommit };
}

test('malformed objects get the names and weights that Git gives them', async () => {
  const { git, badCommit } = withMalformedObjects();
  const flaws = ({ stderr }) => [...new Set(stderr.match(/^\w+ in \w+ \w+: \w+/gm))].sort();
  for (const command of [
    'fsck',
    '-c fsck.badEmail=ignore -c fsck.missingEmail=warn fsck --strict',
  ]) {
    const [theirs, found] = [git.run(command.split(' ')), await plaitGit(git, command.split(' '))];
    expect(flaws(found), command).toEqual(flaws(theirs));
    expect(found.status).toBe(theirs.status);
  }

  git.git('branch', 'bad', badCommit);
  const other = new TestRepository(tempFolder(), git.env);
  other.git('init', '-q', '--bare');
  other.git('config', 'transfer.fsckObjects', 'true');
  const fetch = ['fetch', '-q', git.path, 'bad:bad'];
  for (const refused of [
    await plaitGit(other, fetch),
    await plaitGit(git, ['push', other.path, 'bad']),
  ]) {
    expect(refused.status).not.toBe(0);
    expect(refused.stderr).toContain(`${badCommit} is malformed (missingNameBeforeEmail`);
  }
  expect(other.git('count-objects', '-v')).toContain('in-pack: 0');
  await ours(git, `push -q ${other.path} main`);
  other.git('config', 'fetch.fsck.missingNameBeforeEmail', 'ignore');
  expect((await plaitGit(other, fetch)).status).toBe(0);
});
