import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { stage, stateOf, twinOf } from '../support/worktree';

let sample: TestRepository;
let blob: string;

beforeAll(() => {
  sample = TestRepository.init();
  const home = new TestRepository(sample.env.HOME);
  home.write({
    '.config/git/ignore': 'global*\n',
    '.config/git/attributes': '* global\n[attr]mine -delta text\n',
  });
  sample.commit('one', {
    a: 'old\n',
    gone: '1',
    'd/f': '1',
    'd/tracked.o': '1',
    'e/.gitattributes': '* staged',
  });
  sample.commit('two', { a: 'new\n', 'd/g': '2' });
  sample.write({
    '.gitignore':
      '\ufeff*.o\r\n!keep.o\n/build/\n# note\n\\#hash\ntrailing  \nspace\\ \n!build/back\n',
    'd/.gitignore': '!*.o\n/f*\n',
    '.git/info/exclude': 'private\n',
    '.gitattributes':
      '[attr]both mine a=1\n*.c both diff=c\n"q\\tq" quoted\n*.png binary\nd/ folder\n*.txt text\n!no x\nbad b@d ok\n',
    'd/.gitattributes': '*.c !a -both sub\n[attr]nope x\n/deep/** deep\n',
    '.git/info/attributes': 'd/*.c diff=info\n',
  });
  sample.write({
    gone: null,
    'e/.gitattributes': null,
    'd/f': 'edited',
    new: 'new',
    'x.o': '',
    'build/back': '',
    'crlf.txt': 'a\r\n',
    'u/v': '',
  });
  sample.write({ 'l/real': '*' });
  symlinkSync('real', join(sample.path, 'l/.gitignore'));
  blob = sample.git('rev-parse', 'HEAD:a');
});

describe('commands that only read', () => {
  const ignorable =
    'x.o keep.o d/x.o d/tracked.o d/f d/f2 build build/back #hash trailing private global1 new l/x other/build/';
  const attributed = 'a.c d/a.c x.png q\tq d/ d/deep/x/y e/f bad no';

  test.each([
    ...['', '-v ', '-vn ', '-v --no-index '].map((flags) => `check-ignore ${flags}${ignorable}`),
    ...[
      'check-ignore -q new',
      'check-ignore -q x.o',
      'check-ignore keep.o',
      'check-ignore -n a',
      'check-ignore',
    ],
    ...[
      `check-attr -a ${attributed}`,
      `check-attr diff a text -- ${attributed}`,
      'check-attr --cached -a e/f a.c',
      'check-attr diff a.c b',
    ],
    ...['check-attr a', 'check-attr b@d a'],
    ...[
      '',
      ' -s --abbrev=8',
      ' -tcdm',
      ' -cm --deduplicate',
      ' -oz',
      ' -o --directory -x *.o',
      ' -oi --exclude-standard',
    ].map((it) => `ls-files${it}`),
    ...[
      ' -ci -x *.o',
      ' -oi --directory --exclude-standard',
      ' -i',
      ' --error-unmatch a d',
      ' --error-unmatch a new',
    ].map((it) => `ls-files${it}`),
    ...[
      'a crlf.txt',
      '--no-filters crlf.txt',
      '--path=a crlf.txt',
      '-t tree a',
      '-t commit --literally a',
      'nope',
    ].map((it) => `hash-object ${it}`),
    ...['write-tree', 'write-tree --prefix=d/', 'write-tree --prefix=nope'],
  ])('%s', (command) => expectSameAsGit(sample, command));

  test('in a subfolder, from standard input, and outside a repository', async () => {
    for (const command of [
      'ls-files -co',
      'ls-files --full-name',
      'check-ignore -v ../x.o f2',
      'check-attr -a a.c',
      'hash-object ../crlf.txt',
    ]) {
      await expectSameAsGit(sample, command, { cwd: 'd' });
    }
    await expectSameAsGit(sample, 'check-ignore --stdin -zvn', { input: 'space \0new\0' });
    await expectSameAsGit(sample, 'check-attr --stdin quoted', { input: '"q\\tq"\n' });
    await expectSameAsGit(sample, 'check-attr --stdin -za', { input: 'a.c\0' });
    await expectSameAsGit(sample, 'hash-object --stdin-paths', { input: 'a\ncrlf.txt\n' });
    await expectSameAsGit(sample, 'hash-object --stdin --path=x.txt', { input: 'a\r\n' });
    await expectSameAsGit(new TestRepository(tempFolder()), 'hash-object --stdin', { input: 'x' });
  });

  test('check-attr --source reads a tree, and hash-object -w stores', async () => {
    const { stdout } = await plaitGit(sample, [
      'check-attr',
      '--source=HEAD',
      'staged',
      'diff',
      '--',
      'e/a.c',
    ]);
    expect(stdout).toBe('e/a.c: staged: set\ne/a.c: diff: unspecified\n');
    const stored = await plaitGit(sample, ['hash-object', '-w', 'crlf.txt']);
    expect(sample.git('cat-file', 'blob', stored.stdout.trim())).toBe('a');
  });
});

describe('commands that write', () => {
  async function expectSameEffect(command: string, input = '') {
    const [ours, gits] = [twinOf(sample), twinOf(sample)];
    const args = command.replaceAll('BLOB', blob).split(' ');
    const options = { input: input.replaceAll('BLOB', blob) };
    const [actual, expected] = [await plaitGit(ours, args, options), gits.run(args, options)];
    expect([actual.status, actual.stdout], actual.stderr).toEqual([
      expected.status,
      expected.stdout,
    ]);
    expect(stateOf(ours)).toEqual(stateOf(gits));
    expect(ours.run(['write-tree']).stdout).toBe(gits.run(['write-tree']).stdout);
  }

  test.each([
    ...[
      'd/f',
      'new',
      '--add new crlf.txt',
      'gone',
      '--remove gone a',
      '--force-remove a',
      '--add u',
      '--add --chmod=+x new a',
    ],
    ...[
      '--assume-unchanged a d/f',
      '--skip-worktree gone',
      '--skip-worktree new',
      '--refresh',
      '-q --refresh',
      '--ignore-missing --refresh',
    ],
    ...[
      '--add --cacheinfo 100755,BLOB,x',
      '--add --cacheinfo 120000 BLOB x',
      '--add --cacheinfo 100644,BLOB,a/b',
    ],
    ...[
      '--add --replace --cacheinfo 100644,BLOB,d',
      '--add --cacheinfo 100644,BLOB,.git/x',
      '--add .git/config',
      '--add --info-only -- new',
    ],
  ])('update-index %s', (args) => expectSameEffect(`update-index ${args}`));

  test('update-index reads paths and entries from standard input', async () => {
    await expectSameEffect('update-index --add --remove -z --stdin', 'new\0gone\0');
    await expectSameEffect(
      'update-index --index-info',
      '100644 blob BLOB\tx/y\n100644 BLOB\tx\n0 BLOB\ta\n100644 BLOB 3\ta\n100755 BLOB 2\ta\n',
    );
  });

  test.each([
    ...[
      'HEAD~',
      '--empty',
      '-m HEAD~',
      '-mu HEAD~',
      '-mu HEAD HEAD~',
      '-m HEAD HEAD:d',
      '--reset HEAD~',
      '--reset -u HEAD~',
    ],
    ...['--prefix=p/ HEAD:d', '--prefix=p -u HEAD:d', '--prefix=d/ HEAD:d'],
  ])('read-tree %s', (args) => expectSameEffect(`read-tree ${args}`));
});

describe('staging', () => {
  test.each([
    ['-u', [], { trackedOnly: true }],
    ['--ignore-removal', ['.'], { keepDeleted: true }],
    ['-f', ['x.o', 'build'], { force: true }],
    ['-N', ['new', 'd'], { intentToAdd: true }],
    ['--renormalize', ['d'], { renormalize: true }],
  ])('matches git add %s', (flag, paths, options) => {
    const [ours, gits] = [twinOf(sample), twinOf(sample)];
    gits.git('add', flag, ...paths);
    stage(ours, paths, options);
    expect(stateOf(ours)).toEqual(stateOf(gits));
    expect(ours.git('status', '-s')).toBe(gits.git('status', '-s'));
  });

  test('says what it did, and what it left out', () => {
    expect(stage(twinOf(sample), ['new', 'gone', 'a', 'x.o', 'build/back', 'typo'])).toMatchObject({
      added: ['new'],
      removed: ['gone'],
      ignored: ['build', 'x.o'],
      unmatched: [{ original: 'typo' }],
    });
  });
});
