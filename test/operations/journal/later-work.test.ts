import { chmodSync, cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveEarlierFiles } from '../../../core/operations/journal/earlier-files';
import { editConfig } from '../../../core/store/config/config-writer';
import { announceChange } from '../../../core/store/disk/write-observer';
import { updateIndex } from '../../../core/store/index-file';
import { tempFolder, TestRepository } from '../../support/git';
import { snapshotOf } from '../../support/snapshot';
import {
  entriesOf,
  expectRefusal,
  perform,
  redoIn,
  removeFiles,
  resetHard,
  sample,
  setRef,
  switchTo,
  undoIn,
  writeFile,
  type Operation,
} from './support';

const unstage =
  (path: string): Operation =>
  ({ repository }) =>
    updateIndex(repository, (index) => index.remove([path]));
const setUpstream: Operation = ({ repository }) =>
  editConfig(repository, 'local', (config) => config.set('branch.main.remote', 'origin'));

test('unrelated changes made outside neither stop an undo nor are lost by it', () => {
  const [git, judge] = [sample(), sample()];
  git.write({ 'a.txt': 'mine\n' });
  judge.write({ 'a.txt': 'mine\n' });
  perform(git, 'Reset', (scope) => [
    resetHard(git.git('rev-parse', 'HEAD~'))(scope),
    setUpstream(scope),
  ]);
  for (const each of [git, judge]) {
    each.write({ 'b.txt': 'staged\n', 'src/c.txt': 'edited\n', 'src/new/other.txt': 'new\n' });
    each.git('add', 'b.txt');
    each.git('status');
    each.git('branch', 'other', each.git('rev-list', '--max-parents=0', 'HEAD'));
    each.git('pack-refs', '--all');
    each.git('config', 'user.name', 'Someone');
  }
  undoIn(git);
  expect(snapshotOf(git)).toEqual(snapshotOf(judge));
  redoIn(git);
  expect(readdirSync(join(git.path, 'src/new'))).toEqual(['other.txt']);
});

const cases: [
  string,
  (git: TestRepository) => Operation,
  (git: TestRepository) => unknown,
  unknown[],
][] = [
  [
    'an edit of the same size',
    () => writeFile('a.txt', 'aaa'),
    (git) => git.write({ 'a.txt': 'bbb' }),
    ["'a.txt' has been edited."],
  ],
  [
    'a change of mode',
    () => writeFile('a.txt', 'aaa'),
    (git) => chmodSync(join(git.path, 'a.txt'), 0o755),
    ["'a.txt' has been edited."],
  ],
  [
    'a new file of the same name',
    () => removeFiles('a.txt'),
    (git) => git.write({ 'a.txt': 'new' }),
    ["'a.txt' is new."],
  ],
  [
    'a symlink in place of its folder',
    () => removeFiles('src/new/d.txt'),
    (git) => symlinkSync(tempFolder(), join(git.path, 'src/new')),
    ["'src/new' is new."],
  ],
  [
    'a file in a folder that must make way',
    () => (scope) => [removeFiles('a.txt')(scope), writeFile('a.txt/inner', '')(scope)],
    (git) => git.write({ 'a.txt/deep/mine': 'work' }),
    ["'a.txt/deep/mine' is new."],
  ],
  [
    'a newly staged version',
    () => unstage('a.txt'),
    (git) => [git.write({ 'a.txt': 'new' }), git.git('add', 'a.txt')],
    ["What is staged for 'a.txt' has changed."],
  ],
  [
    'a staged file that would collide',
    () => unstage('a.txt'),
    (git) => [
      git.write({ 'a.txt': null }),
      git.write({ 'a.txt/b': '' }),
      git.git('add', 'a.txt/b'),
    ],
    ["'a.txt/b' is now staged, in the way of 'a.txt'."],
  ],
  [
    'a commit on the branch',
    (git) => setRef('HEAD', git.git('rev-parse', 'HEAD~')),
    (git) => git.commit('Later'),
    [expect.stringMatching(/^main is now at \w{7}\.$/)],
  ],
  [
    'a switch away from the branch',
    (git) => setRef('HEAD', git.git('rev-parse', 'HEAD~')),
    (git) => git.git('switch', '-qc', 'other'),
    ['HEAD is now on other.'],
  ],
  [
    'a commit on the branch switched to',
    (git) => (git.git('branch', 'old', 'HEAD~'), switchTo('refs/heads/old')),
    (git) => git.commit('Later', { 'z.txt': '' }),
    [expect.stringMatching(/^old is now at/)],
  ],
  [
    'a checkout elsewhere of the branch left',
    (git) => (git.git('branch', 'old', 'HEAD~'), switchTo('refs/heads/old')),
    (git) => git.git('worktree', 'add', '-q', tempFolder(), 'main'),
    [expect.stringMatching(/^main is now checked out in /)],
  ],
  [
    'a checkout of the branch made',
    (git) => setRef('refs/heads/new', git.git('rev-parse', 'HEAD')),
    (git) => git.git('switch', '-q', 'new'),
    [expect.stringMatching(/^new is now checked out in /)],
  ],
  [
    'a merge begun',
    (git) => (git.git('branch', 'tip'), resetHard(git.git('rev-parse', 'HEAD~'))),
    (git) => git.git('merge', '-q', '--no-ff', '--no-commit', 'tip'),
    ['A merge is now in progress.'],
  ],
  [
    'another value for a setting',
    () => setUpstream,
    (git) => git.git('config', 'branch.main.remote', 'fork'),
    ['The setting branch.main.remote has changed.'],
  ],
];

test.each(cases)('undo refuses, naming it, after %s', (_, operationFor, laterWork, obstacles) => {
  const git = sample();
  perform(git, 'The operation', operationFor(git));
  laterWork(git);
  expectRefusal(git, obstacles);
});

test('redo refuses in the same way, and works once the change is put back', () => {
  const git = sample();
  perform(git, 'Write', writeFile('a.txt', 'written'));
  undoIn(git);
  git.write({ 'a.txt': 'later' });
  expectRefusal(git, ["'a.txt' has been edited."], redoIn);
  git.write({ 'a.txt': 'two\n' });
  redoIn(git);
  expect(snapshotOf(git).files['a.txt']).toContain('written');
});

test('what others do while an operation runs is no part of it', () => {
  const git = sample();
  perform(git, 'Write', (scope) => {
    git.git('branch', 'fetched');
    git.git('rm', '-q', 'b.txt');
    writeFile('a.txt', 'written')(scope);
  });
  undoIn(git);
  expect(git.git('status', '--porcelain')).toBe('D  b.txt');
  expect(git.git('branch', '--list', 'fetched')).toContain('fetched');
});

test('a copied journal works inside its repository and nowhere else', () => {
  const git = sample();
  const outside = new TestRepository(tempFolder());
  perform(git, 'Outside', ({ repository }) => {
    announceChange(repository, [join(outside.path, 'made')]);
    outside.write({ made: 'kept' });
  });
  perform(git, 'Inside', removeFiles('a.txt'));
  const copy = new TestRepository(join(tempFolder(), 'copy'));
  cpSync(git.path, copy.path, { recursive: true, preserveTimestamps: true });
  undoIn(copy);
  expect(copy.git('status', '--porcelain')).toBe('');
  expect(() => undoIn(copy)).toThrow('recorded in another copy');
  expect(existsSync(join(outside.path, 'made'))).toBe(true);
});

test('what a refused step destroyed can be saved under free names', () => {
  const git = sample();
  git.write({ 'a.txt': 'mine', 'v1.0/.env': 'secret' });
  perform(git, 'Remove', removeFiles('a.txt', 'b.txt', 'v1.0/.env'));
  git.write({ 'a.txt': 'later', 'a.earlier.txt': 'taken' });
  const [{ id }] = entriesOf(git);
  perform(git, 'Save', ({ worktree }) => {
    expect(saveEarlierFiles(worktree, id)).toEqual(['a.earlier-2.txt', 'v1.0/.env.earlier']);
  });
  expect(snapshotOf(git).files).toMatchObject({
    'a.txt': expect.stringContaining('later'),
    'a.earlier.txt': expect.stringContaining('taken'),
    'a.earlier-2.txt': expect.stringContaining('mine'),
  });
});
