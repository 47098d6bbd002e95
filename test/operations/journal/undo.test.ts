import { chmodSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { journalled } from '../../../core/operations/journal/journalled';
import { redo, undo } from '../../../core/operations/journal/undo';
import { editConfig } from '../../../core/store/config/config-writer';
import { announceChange } from '../../../core/store/disk/write-observer';
import { updateIndex } from '../../../core/store/index-file';
import { renameRef } from '../../../core/store/refs/ref-maintenance';
import { updateRef } from '../../../core/store/refs/ref-transaction';
import { openRepository } from '../../../core/store/repository';
import { createWorktree, forgetWorktree } from '../../../core/store/worktree-admin';
import { listWorktrees } from '../../../core/store/worktrees';
import { resetToTree } from '../../../core/worktree/checkout';
import { withWorktree } from '../../../core/worktree/worktree';
import { newFormatRepository } from '../../support/fixtures';
import { tempFolder, TestRepository } from '../../support/git';
import { opened } from '../../support/opened';
import { expectSound, pruneEverything, snapshotOf, workingFilesOf } from '../../support/snapshot';
import {
  entriesOf,
  expectRefusal,
  expectRoundTrip,
  perform,
  redoIn,
  removeFiles,
  resetHard,
  sample,
  setRef,
  switchTo,
  titlesOf,
  undoIn,
  writeFile,
} from './support';

describe('undo and redo bring back exactly, after Git has pruned all it can', () => {
  test.each(['sha1', 'sha256'])('a hard reset over staged and unstaged work, with %s', (format) => {
    const git = sample(`--object-format=${format}`);
    git.write({
      'b.txt': 'staged\n',
      'added.txt': 'only in the index\n',
      'intended.txt': 'later\n',
    });
    git.git('add', 'b.txt', 'added.txt');
    git.git('add', '-N', 'intended.txt');
    git.write({ 'b.txt': 'unstaged\r\n', 'added.txt': null });
    expectRoundTrip(git, resetHard(git.git('rev-parse', 'HEAD~')));
  });

  test('a clean of odd names, permissions, symlinks and empty folders', () => {
    const git = sample();
    git.write({ 'tmp/deep/key': 'secret', 'new\nline': '' });
    chmodSync(join(git.path, 'tmp/deep/key'), 0o600);
    chmodSync(join(git.path, 'tmp/deep'), 0o700);
    mkdirSync(join(git.path, 'empty/inner'), { recursive: true });
    symlinkSync('nowhere', join(git.path, 'link'));
    writeFileSync(Buffer.concat([Buffer.from(git.path), Buffer.from('/caf\xe9', 'latin1')]), 'x');
    expectRoundTrip(git, removeFiles('tmp/deep/key', 'new\nline', 'link', 'caf\xe9', 'empty'));
  });

  test('a switch in which a file becomes a folder and a folder a symlink', () => {
    const git = sample();
    git.git('switch', '-qc', 'other');
    git.write({ 'a.txt': null, src: null });
    symlinkSync('..', join(git.path, 'src'));
    git.commit('Reshape', { 'a.txt/inner': 'inside\n' });
    expectRoundTrip(git, switchTo('refs/heads/main'));
    expect(git.git('diff-files', '--name-only')).toBe('');
  });

  test('bytes that differ from the blob, under autocrlf', () => {
    const git = sample();
    git.git('config', 'core.autocrlf', 'true');
    git.write({ 'a.txt': 'two\r\n' });
    expectRoundTrip(git, resetHard(git.git('rev-parse', 'HEAD~')));
  });

  test('an amend', () => {
    const git = sample();
    const amended = git.git('commit-tree', '-p', 'HEAD~', '-m', 'Amended', 'HEAD^{tree}');
    expectRoundTrip(git, setRef('HEAD', amended));
  });

  test('the first commit, in which a later tree repeats an earlier one', () => {
    const git = TestRepository.init();
    git.commit('One', { 'x/a': '1', 'x/b': '1' });
    git.commit('Two', { 'x/a': '2' });
    const tip = git.commit('As one', { 'x/a': '1' });
    git.git('rm', '-rq', '.');
    git.git('update-ref', '-d', 'refs/heads/main');
    expectRoundTrip(git, resetHard(tip));
  });

  test('a deleted branch with its reflog and upstream', () => {
    const git = sample();
    git.git('switch', '-qc', 'topic', '--track', 'main');
    git.commit('Dropped', { 'dropped.txt': 'only in the reflog\n' });
    git.git('reset', '-q', '--hard', 'HEAD~');
    git.commit('Unmerged', { 'topic.txt': 'work\n' });
    git.git('switch', '-q', 'main');
    const log = git.git('log', '-g', '--format=%H %gs', 'topic');
    expectRoundTrip(git, ({ repository }) => {
      updateRef(repository, { name: 'refs/heads/topic', to: null });
      editConfig(repository, 'local', (config) => config.removeSection('branch.topic'));
    });
    undoIn(git);
    expect(git.git('log', '-g', '--format=%H %gs', 'topic')).toBe(log);
    expect(git.git('show', 'topic@{2}:dropped.txt')).toBe('only in the reflog');
  });

  test('a renamed current branch', () => {
    const git = sample();
    const log = git.git('log', '-g', '--format=%H %gs', 'main');
    expectRoundTrip(git, ({ repository }) =>
      renameRef(repository, 'refs/heads/main', 'refs/heads/main/new', { message: 'rename' }),
    );
    undoIn(git);
    expect(git.git('log', '-g', '--format=%H %gs', 'main')).toBe(log);
  });

  test('tags of a tag, a tree and a blob, in a bare repository', () => {
    const git = new TestRepository(tempFolder('bare.git'));
    git.git('init', '-q', '--bare');
    const blob = git.gitWithInput('key', 'hash-object', '-w', '--stdin');
    const inTree = git.gitWithInput('leaf', 'hash-object', '-w', '--stdin');
    git.git('tag', 'blob', blob);
    git.git(
      'tag',
      '-m',
      'Inner',
      'inner',
      git.gitWithInput(`100644 blob ${inTree}\tf\n`, 'mktree'),
    );
    git.git('tag', '-m', 'Outer', 'outer', 'inner');
    expectRoundTrip(git, (scope) =>
      ['inner', 'outer', 'blob'].forEach((tag) => setRef(`refs/tags/${tag}`, null)(scope)),
    );
  });

  test('a commit that a replace ref stands in for', () => {
    const git = sample();
    const hidden = git.commit('Hidden', { 'hidden.txt': 'real\n' });
    git.git('reset', '-q', '--hard', 'HEAD~');
    git.git('branch', 'topic', hidden);
    git.git('replace', hidden, 'HEAD');
    expectRoundTrip(git, setRef('refs/heads/topic', null));
  });

  test('a stash dropped from the middle', () => {
    const git = sample();
    for (const name of ['first', 'second', 'third']) {
      git.write({ 'a.txt': `${name}\n`, [name]: 'untracked\n' });
      git.git('stash', '-u', '-m', name);
    }
    const before = snapshotOf(git);
    perform(git, 'Drop', ({ repository }) => {
      const [oldest, , newest] = repository.refs.reflog('refs/stash');
      updateRef(repository, {
        name: 'refs/stash',
        reflog: [oldest, { ...newest, oldId: oldest.newId }],
      });
    });
    git.git('gc', '-q', '--prune=now');
    undoIn(git);
    expect(snapshotOf(git)).toEqual(before);
    expect(git.git('show', 'stash@{1}^3:second')).toBe('untracked');
    expectSound(git);
  });

  test('an aborted merge, with its conflict and the commit that only MERGE_HEAD names', () => {
    const git = sample();
    git.git('switch', '-qc', 'side', 'HEAD~');
    git.commit('Side', { 'a.txt': 'side\n' });
    git.git('switch', '-q', 'main');
    git.run(['merge', 'side']);
    git.git('branch', '-D', 'side');
    expectRoundTrip(git, (scope) => {
      resetHard(git.git('rev-parse', 'HEAD'))(scope);
      for (const name of ['MERGE_HEAD', 'MERGE_MSG', 'MERGE_MODE'])
        rmSync(join(git.path, '.git', name));
    });
    undoIn(git);
    git.commit('Merged');
    expect(git.git('log', '--format=%s', '-1', 'HEAD^2')).toBe('Side');
    expectSound(git);
  });

  test('state folders, index flags and announced files', () => {
    const git = sample();
    expectRoundTrip(git, ({ repository }) => {
      announceChange(repository, [join(git.path, '.git/info/exclude')]);
      git.write({ '.git/sequencer/todo': 'pick x\n', '.git/info/exclude': 'mine\n' });
      updateIndex(repository, (index) =>
        index.add([{ ...index.get('a.txt')!, skipWorktree: true }]),
      );
    });
    undoIn(git);
    expect(git.run(['check-ignore', 'mine']).status).toBe(1);
  });

  test('refs in a reftable', () => {
    const git = new TestRepository(newFormatRepository('reftable').path);
    opened(git, (repository) => {
      const { refs } = repository;
      const name = refs.list('refs/heads/').find((ref) => ref.name !== refs.head().branch)!.name;
      const read = () => [refs.list(), refs.reflog(name)];
      const before = read();
      journalled(repository, 'Delete', () => updateRef(repository, { name, to: null }));
      undo(repository);
      expect(read()).toEqual(before);
      redo(repository);
      expect(refs.exists(name)).toBe(false);
    });
  });
});

describe('linked worktrees', () => {
  function withAddedWorktree() {
    const git = sample();
    const path = join(tempFolder(), 'linked');
    perform(git, 'Add worktree', ({ repository }) => {
      const id = repository.refs.head().id!;
      updateRef(repository, { name: 'refs/heads/topic', to: id });
      announceChange(repository, [path]);
      createWorktree(repository, path, { target: 'refs/heads/topic' });
      const inner = openRepository(path, { env: git.env });
      withWorktree(inner, {}, (worktree) =>
        resetToTree(worktree, inner.objects.peelTo(id, 'tree')),
      );
    });
    return { git, linked: new TestRepository(path, git.baseEnv) };
  }

  test('adding one is undone though Git has refreshed its index, but not over a new file', () => {
    const { git, linked } = withAddedWorktree();
    const made = snapshotOf(linked);
    linked.write({ 'a.txt': 'two\n', 'src/mine.txt': 'work' });
    linked.git('status');
    expectRefusal(git, [`'${linked.path}/src/mine.txt' is new.`]);
    linked.write({ 'src/mine.txt': null });
    undoIn(git);
    expect(existsSync(linked.path)).toBe(false);
    expect(git.git('worktree', 'list').split('\n')).toHaveLength(1);
    redoIn(git);
    expect(snapshotOf(linked)).toEqual(made);
    expectSound(git);
  });

  test('a removed one comes back with its detached commit, staged and untracked files', () => {
    const { git, linked } = withAddedWorktree();
    linked.git('switch', '-q', '--detach');
    linked.commit('Only here', { 'detached.txt': 'committed\n' });
    linked.write({ 'a.txt': 'staged\n' });
    linked.git('add', 'a.txt');
    linked.write({ 'a.txt': 'edited\n', 'notes.txt': 'untracked\n' });
    const before = snapshotOf(linked);
    perform(git, 'Remove worktree', ({ repository }) => {
      const [, worktree] = listWorktrees(repository);
      announceChange(repository, [worktree.path, worktree.gitDir]);
      rmSync(worktree.path, { recursive: true });
      forgetWorktree(worktree);
    });
    pruneEverything(git);
    undoIn(git);
    expect(snapshotOf(linked)).toEqual(before);
    expect(linked.git('show', ':a.txt')).toBe('staged');
    expectSound(linked);
  });

  test('each has a journal of its own, state files included', () => {
    const { git, linked } = withAddedWorktree();
    const main = workingFilesOf(git);
    expectRoundTrip(linked, (scope) => {
      resetHard(git.git('rev-parse', 'HEAD~'))(scope);
      writeFileSync(join(scope.repository.gitDir, 'MERGE_MSG'), 'Draft\n');
    });
    expect([titlesOf(git), titlesOf(linked)]).toEqual([['Add worktree'], ['The operation']]);
    expect(workingFilesOf(git)).toEqual(main);
  });
});

test('the journal adds nothing that log --all shows or push --mirror sends', () => {
  const git = sample();
  const first = git.git('rev-parse', 'HEAD~');
  git.write({ 'a.txt': 'discarded\n' });
  perform(git, 'Reset', resetHard(first));
  expect(git.git('log', '--all', '--format=%H')).toBe(first);
  const mirror = new TestRepository(tempFolder('mirror.git'));
  mirror.git('init', '-q', '--bare');
  git.git('push', '-q', '--mirror', mirror.path);
  pruneEverything(git);
  const objectsOf = (it: TestRepository) =>
    it.git('cat-file', '--batch-check', '--batch-all-objects');
  expect(objectsOf(git)).toBe(objectsOf(mirror));
  expect(mirror.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main');
});

test('steps are undone newest first, redone in reverse, and a new step ends redo', () => {
  const git = sample();
  for (const name of ['one', 'two', 'three']) perform(git, name, writeFile('a.txt', name));
  expect([undoIn(git), undoIn(git), redoIn(git)].map(({ title }) => title)).toEqual([
    'three',
    'two',
    'two',
  ]);
  perform(git, 'nothing', () => {});
  expect(entriesOf(git).map(({ undoneOrder }) => undoneOrder !== null)).toEqual([
    true,
    false,
    false,
  ]);
  perform(git, 'four', writeFile('b.txt', 'four'));
  expect(titlesOf(git)).toEqual(['four', 'two', 'one']);
  expect(() => redoIn(git)).toThrow('There is nothing to redo.');
});

test('an older step can be undone alone, with objects that a later one kept', () => {
  const git = sample();
  git.git('switch', '-qc', 'topic');
  const tip = git.commit('Work', { 'large.bin': Buffer.alloc(2 << 20) });
  git.git('branch', 'copy');
  git.git('switch', '-q', 'main');
  perform(git, 'Delete topic', setRef('refs/heads/topic', null));
  perform(git, 'Delete copy', setRef('refs/heads/copy', null));
  pruneEverything(git);
  undoIn(git, entriesOf(git)[1].id);
  expect(git.git('for-each-ref', '--format=%(refname:short)', '--contains', tip)).toBe('topic');
  expectSound(git);
});

test('history that was deleted outside and pruned is explained, and no ref moves', () => {
  const git = sample();
  git.git('switch', '-qc', 'topic');
  git.commit('Work', { 'large.bin': Buffer.alloc(2 << 20) });
  git.git('branch', 'copy');
  git.git('switch', '-q', 'main');
  perform(git, 'Delete topic', setRef('refs/heads/topic', null));
  git.git('branch', '-D', 'copy');
  pruneEverything(git);
  expect(() => undoIn(git)).toThrow('has since been pruned');
  expect(git.git('branch', '--list', 'topic')).toBe('');
});
