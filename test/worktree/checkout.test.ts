import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parsePathspec } from '../../core/format/patterns/pathspec';
import { readIndex, updateIndex } from '../../core/store/index-file';
import { applyCheckout, resetToTree, switchTrees } from '../../core/worktree/checkout';
import { planRestore, planSwitch, type RestoreRequest } from '../../core/worktree/checkout-plans';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { filesOf, inTestWorktree, stage, stateOf, twinOf } from '../support/worktree';

const treeOf = (repository: TestRepository, name: string) =>
  repository.git('rev-parse', `${name}^{tree}`);
const failure = (code: string) => expect.objectContaining({ code });

function switchTo(repository: TestRepository, name: string, options = {}) {
  const request = { from: treeOf(repository, 'HEAD'), to: treeOf(repository, name) };
  inTestWorktree(repository, (worktree) => switchTrees(worktree, request), options);
}

function resetTo(repository: TestRepository, tree: string) {
  inTestWorktree(repository, (worktree) => resetToTree(worktree, tree));
}

function restore(
  repository: TestRepository,
  paths: string[],
  request: Partial<RestoreRequest> = {},
) {
  inTestWorktree(repository, (worktree) =>
    updateIndex(worktree.repository, (index) =>
      applyCheckout(
        worktree,
        planRestore(worktree, index, { ...request, pathspec: parsePathspec(paths) }),
      ),
    ),
  );
}

/** On `main`, with a branch `next` that changes, adds, removes and swaps files. */
function twoBranches() {
  const repository = TestRepository.init();
  repository.commit('one', {
    changed: '1',
    'old/gone': '1',
    same: '1',
    swap: '1',
    'in/f': '1',
    'out/f': '1',
    'out/g': '1',
  });
  repository.git('switch', '-qc', 'next');
  repository.write({ swap: null, old: null, 'out/g': null });
  repository.commit('two', {
    changed: '2',
    'new/added': '2',
    'swap/inner': '2',
    'in/f': '2',
    'out/f': '2',
    'out/new': '2',
  });
  repository.git('switch', '-q', 'main');
  return repository;
}

function expectSameEnd(repository: TestRepository, gitCommand: string, plaits: () => void) {
  const twin = twinOf(repository);
  twin.git(...gitCommand.split(' '));
  plaits();
  expect(stateOf(repository)).toEqual(stateOf(twin));
}

describe('a switch', () => {
  test('carries local changes, overwrites ignored files, and tells the observer first', () => {
    const repository = twoBranches();
    repository.write({
      same: 'edited',
      staged: 'new',
      new: 'ignored',
      '.git/info/exclude': '/new',
    });
    repository.git('add', 'staged');
    const before = filesOf(repository);
    const told: string[][] = [];
    const beforeChange = (paths: string[]) => {
      expect(filesOf(repository)).toEqual(before);
      told.push([...paths].sort());
    };
    expectSameEnd(repository, 'switch -q next', () =>
      switchTo(repository, 'next', { observer: { beforeChange } }),
    );
    expect(told).toEqual([
      [
        'changed',
        'in/f',
        'new',
        'new/added',
        'old/gone',
        'out/f',
        'out/g',
        'out/new',
        'swap',
        'swap/inner',
      ],
    ]);
    expect(
      readdirSync(join(repository.path, '.git')).filter((name) => /plait|lock/.test(name)),
    ).toEqual([]);
  });

  test('is refused before anything changes, naming every file in the way', () => {
    const repository = twoBranches();
    repository.write({ changed: 'staged' });
    repository.git('add', 'changed');
    repository.write({ 'old/gone': 'edited', 'new/added/deep': 'untracked' });
    const before = stateOf(repository);
    expect(() => switchTo(repository, 'next')).toThrow(
      /Staged changes to 'changed'.*'old\/gone'.*Untracked.*'new\/added\/deep'/,
    );
    expect(stateOf(repository)).toEqual(before);
  });

  test('changes nothing if the observer objects, a blob is missing, or a file is saved meanwhile', () => {
    const repository = twoBranches();
    const request = { from: treeOf(repository, 'HEAD'), to: treeOf(repository, 'next') };
    inTestWorktree(repository, (worktree) => {
      const plan = planSwitch(worktree, readIndex(worktree.repository), request);
      repository.write({ 'in/f': 'saved just now' });
      expect(() => applyCheckout(worktree, plan)).toThrow(failure('changed-meanwhile'));
    });
    repository.git('restore', 'in/f');
    const before = stateOf(repository);
    const observer = { beforeChange: () => expect.fail('too large') };
    expect(() => switchTo(repository, 'next', { observer })).toThrow('too large');
    repository.write({
      [`.git/objects/${repository.git('rev-parse', 'next:changed').replace(/^../, '$&/')}`]: null,
    });
    expect(() => switchTo(repository, 'next')).toThrow(failure('missing-object'));
    expect(stateOf(repository)).toEqual(before);
  });

  test.each(['--assume-unchanged', '--skip-worktree'])(
    'never loses an edit hidden by %s',
    (flag) => {
      const repository = twoBranches();
      repository.git('update-index', flag, 'changed', 'same');
      repository.write({ changed: 'hidden', same: 'hidden' });
      expect(() => switchTo(repository, 'next')).toThrow(/'changed'/);
      repository.write({ changed: '1' });
      const twin = twinOf(repository);
      repository.git('update-index', flag.replace('--', '--no-'), 'changed');
      repository.git('add', 'changed');
      repository.git('update-index', flag, 'changed');
      switchTo(twin, 'next');
      repository.git('switch', '-q', 'next');
      expect(stateOf(twin)).toEqual(stateOf(repository));
    },
  );

  test('fills an empty working tree after a clone', () => {
    const clone = new TestRepository(tempFolder());
    clone.git('clone', '-q', '--no-checkout', twoBranches().path, '.');
    expectSameEnd(clone, 'checkout -q main', () => switchTo(clone, 'main'));
  });

  test('writes any name, mode and link as Git does, with core.symlinks off too', () => {
    const repository = TestRepository.init();
    repository.commit('empty');
    const blob = repository.gitWithInput('target', 'hash-object', '-w', '--stdin');
    const names = [
      'new\nline',
      '-dash',
      'bad\xff',
      'e\xcc\x81',
      '\xc3\xa9',
      'Case',
      'case',
      'back\\slash',
    ];
    const lines = [
      ...names.map((name) => `100755 blob ${blob}\t${name}`),
      `120000 blob ${blob}\tlink`,
      `160000 commit ${'1'.repeat(40)}\tsub`,
    ];
    const tree = repository.gitWithInput(
      Buffer.from(`${lines.join('\0')}\0`, 'latin1'),
      'mktree',
      '-z',
      '--missing',
    );
    for (const symlinks of ['true', 'false']) {
      const [ours, gits] = [twinOf(repository), twinOf(repository)];
      for (const each of [ours, gits]) each.git('config', 'core.symlinks', symlinks);
      gits.git('read-tree', '-mu', tree);
      switchTo(ours, tree);
      expect(stateOf(ours)).toEqual(stateOf(gits));
      ours.git('read-tree', tree);
      stage(ours);
      expect(ours.git('write-tree')).toBe(tree);
    }
  });
});

test('no checkout removes another repository, and a submodule that goes keeps its files', () => {
  const repository = twoBranches();
  const nested = new TestRepository(join(repository.path, 'new/added'));
  mkdirSync(nested.path, { recursive: true });
  nested.git('init', '-q');
  nested.commit('precious', { work: 'mine' });
  expect(() => resetTo(repository, treeOf(repository, 'next'))).toThrow(
    /Another repository is in the way at 'new\/added'/,
  );
  repository.commit('as a submodule');
  switchTo(repository, 'HEAD~');
  expect(filesOf(nested)).toEqual({ work: 'mine' });
});

test('an emptied index names no tree that is not stored', async () => {
  const repository = TestRepository.init();
  repository.write({ a: '' });
  stage(repository);
  inTestWorktree(repository, (worktree) => resetToTree(worktree, null));
  expect([repository.run(['fsck']).status, filesOf(repository)]).toEqual([0, {}]);
  await plaitGit(repository, ['read-tree', '--empty']);
  expect(repository.run(['fsck']).status).toBe(0);
});

describe.each([
  ['cone', 'set --cone in'],
  ['patterns', 'set --no-cone /* !/out/ /out/g !changed'],
])('a sparse checkout by %s', (_, command) => {
  test('switches, resets and reports as Git does', async () => {
    const repository = twoBranches();
    repository.git('sparse-checkout', ...command.split(' '));
    await expectSameAsGit(repository, 'status');
    expectSameEnd(repository, 'switch -q next', () => switchTo(repository, 'next'));
    repository.git('symbolic-ref', 'HEAD', 'refs/heads/next');
    expectSameEnd(repository, 'reset -q --hard main', () =>
      resetTo(repository, treeOf(repository, 'main')),
    );
    repository.write({ '.git/info/sparse-checkout': '/*\n!/*/\n/out/\n' });
    repository.git('symbolic-ref', 'HEAD', 'refs/heads/main');
    expectSameEnd(repository, 'read-tree -mu HEAD', () => switchTo(repository, 'main'));
  });

  test('guards a file that is there despite the patterns', async () => {
    const repository = twoBranches();
    repository.git('sparse-checkout', ...command.split(' '));
    repository.write({ 'out/f': 'made by hand' });
    expect((await plaitGit(repository, ['status', '-s'])).stdout).toBe(' M out/f\n');
    expect(() => switchTo(repository, 'next')).toThrow(/'out\/f'/);
    expect(stage(repository).outsideSparse).toEqual(['out/f']);
  });
});

describe('conflicts', () => {
  function aboutToMerge() {
    const repository = twoBranches();
    repository.commit('three', { changed: '3', 'old/gone': '3', 'in/f': null });
    const merged = twinOf(repository);
    merged.run(['merge', repository.git('rev-parse', 'next')]);
    const to = repository
      .run(['merge-tree', '--write-tree', 'HEAD', repository.git('rev-parse', 'next')])
      .stdout.split('\n')[0];
    const conflicts = inTestWorktree(merged, (worktree) =>
      readIndex(worktree.repository).conflicts(),
    );
    const merge = () =>
      inTestWorktree(repository, (it) =>
        switchTrees(it, { from: treeOf(repository, 'HEAD'), to, conflicts }),
      );
    return { repository, merged, merge };
  }

  test("moving to a merge's result leaves what Git leaves, unless an edit is in the way", () => {
    const { repository, merged, merge } = aboutToMerge();
    repository.write({ 'old/gone': 'edited' });
    expect(merge).toThrow(/'old\/gone'/);
    repository.write({ 'old/gone': '3' });
    merge();
    expect(stateOf(repository)).toEqual(stateOf(merged));
    expect(() => switchTo(repository, 'next')).toThrow(failure('unmerged-paths'));
  });

  test('a side can be restored, and a forced reset clears them', () => {
    const { merged } = aboutToMerge();
    expect(() => restore(merged, ['.'])).toThrow(failure('unmerged-paths'));
    expectSameEnd(merged, 'restore --theirs changed in/f', () =>
      restore(merged, ['changed', 'in/f'], { conflicts: 'theirs' }),
    );
    expectSameEnd(merged, 'restore --ours changed old', () =>
      restore(merged, ['changed', 'old'], { conflicts: 'ours' }),
    );
    expectSameEnd(merged, 'reset -q --hard', () => resetTo(merged, treeOf(merged, 'HEAD')));
  });
});

test('chosen paths are restored from the index or a tree as Git restores them', () => {
  const repository = twoBranches();
  const source = treeOf(repository, 'next');
  repository.write({ changed: 'edited', same: 'edited', in: null });
  expectSameEnd(repository, 'restore changed in', () => restore(repository, ['changed', 'in']));
  expectSameEnd(repository, 'restore -s next out', () => restore(repository, ['out'], { source }));
  expectSameEnd(repository, 'restore -SW -s next old swap', () =>
    restore(repository, ['old', 'swap'], { source, updatesIndex: true }),
  );
});

describe('untrusted trees', () => {
  const repository = TestRepository.init();
  const store = (type: string, data: string) =>
    repository.gitWithInput(
      Buffer.from(data, 'latin1'),
      'hash-object',
      '-w',
      '--literally',
      '-t',
      type,
      '--stdin',
    );
  const tree = (...entries: [mode: string, name: string, id: string][]) =>
    store(
      'tree',
      entries
        .map(([mode, name, id]) => `${mode} ${name}\0${Buffer.from(id, 'hex').toString('latin1')}`)
        .join(''),
    );
  const outside = tempFolder('outside');
  const blob = store('blob', outside);
  const inner = tree(['100644', 'planted', blob]);

  async function expectRefused(id: string, code: string) {
    expect(() => resetTo(repository, id)).toThrow(failure(code));
    expect(() =>
      inTestWorktree(repository, (it) => switchTrees(it, { from: null, to: id })),
    ).toThrow(failure(code));
    expect(() => restore(repository, ['.'], { source: id })).toThrow(failure(code));
    expect((await plaitGit(repository, ['read-tree', id])).status).toBe(128);
    expect([
      filesOf(repository),
      readdirSync(outside),
      existsSync(join(repository.path, '.git/planted')),
    ]).toEqual([{}, [], false]);
  }

  test.each([
    ...[
      '..',
      '.',
      '.git',
      '.GiT',
      'git~1',
      'GIT~1',
      '.git.',
      '.git ',
      '.git::$INDEX_ALLOCATION',
      '.g\xe2\x80\x8cit',
    ],
    ...['\xef\xbb\xbf.git', 'a/b', '/a', '..\\a', 'a\\.git', '.git\\hooks'],
  ])('a folder named %j is refused', (name) =>
    expectRefused(tree(['100644', ' first', blob], ['40000', name, inner]), 'unsafe-path'),
  );

  test('a symlink named .gitmodules is refused', () =>
    expectRefused(tree(['120000', '.GitModules', blob]), 'unsafe-path'));

  test('a symlink and a folder of one name are refused', () =>
    expectRefused(tree(['120000', 'a', blob], ['40000', 'a', inner]), 'corrupt-object'));

  test('a tree bomb is refused', () => {
    const repeating = (mode: string, id: string) =>
      tree(...Array.from({ length: 200 }, (_, nth) => [mode, `${100 + nth}`, id]));
    let bomb = repeating('100644', blob);
    for (let level = 0; level < 4; level++) bomb = repeating('40000', bomb);
    return expectRefused(bomb, 'limit-exceeded');
  });

  test('nothing is written, removed or staged through a symlink', () => {
    const test = TestRepository.init();
    const target = new TestRepository(tempFolder('target'));
    target.write({ f: 'outside', g: 'outside' });
    test.commit('one', { 'd/f': 'inside' });
    const head = treeOf(test, 'HEAD');
    const link = () => {
      test.write({ d: null });
      symlinkSync(target.path, join(test.path, 'd'));
    };
    link();
    const write = { path: 'd/g', mode: 0o100644, content: () => Buffer.from('planted') };
    inTestWorktree(test, ({ files }) => {
      expect(() => files.apply({ writes: [write] })).toThrow(failure('would-overwrite'));
      expect(() => files.move('d/f', 'taken')).toThrow(failure('not-found'));
      files.apply({ removals: ['d/f'] });
    });
    expect(() => stage(test, ['d/g'])).toThrow(/beyond a symlink/);
    resetTo(test, head);
    expect(filesOf(test)).toEqual({ 'd/': '', 'd/f': 'inside' });
    link();
    resetTo(test, tree());
    expect(filesOf(target)).toEqual({ f: 'outside', g: 'outside' });
  });
});
