import { expect, test } from 'vitest';
import { diffTrees } from '../../core/diff/tree-diff';
import { formatTree, Mode } from '../../core/format/tree';
import { mergeCommits } from '../../core/merge/commits';
import { MemoryObjects } from '../../core/merge/memory-objects';
import { mapThree } from '../../core/merge/sides';
import { mergeTrees } from '../../core/merge/trees';
import { setupForPrediction } from '../../core/operations/merge-setup';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { builtOnce } from '../support/built-once';
import { TestRepository } from '../support/git';
import { sweep } from '../support/thorough';
import { seeds } from '../support/worktree';
import { importHistory, lines, randomHistory, twoBranches } from './scenarios';

const open = (test: TestRepository) => openRepository(test.path, { env: test.env });

const historySeeds = seeds(sweep(150, 300));

const withRandomHistories = builtOnce(() => {
  const test = TestRepository.init();
  importHistory(test, Object.assign({}, ...historySeeds.map(randomHistory)));
  test.git('pack-refs', '--all');
  return test;
});

/** Git 2.39 can announce a file/directory conflict for a file that is simply deleted. */
function withoutFalseAlarms(output: string) {
  const alarm = /2\0([^\0]*)\0[^\0]*\0CONFLICT \(file\/directory\)\0[^\0]*\0/g;
  return output
    .replace(/Recursive merging with submodules[^]*/, '')
    .replace(alarm, (message, path) => (output.includes(`\t${path}\0`) ? message : ''));
}

/** Where moved folders meet other changes, it can also crash, stage a null id or lose a file. */
function isUnsound(test: TestRepository, { status, stdout }: ReturnType<TestRepository['run']>) {
  if ((status !== 0 && status !== 1) || stdout.includes('\x00000000 ')) return true;
  if (/ (\S+) renamed to \S+ in .* it to \1\.\n|: (\S+) renamed to .* moved to \2\.\n/.test(stdout))
    return true;
  const files = test.git('ls-tree', '-r', '--name-only', stdout.slice(0, 40)).split('\n');
  return [...stdout.matchAll(/ [23]\t([^\0]*)/g)].some(([, path]) => !files.includes(path));
}

/** Git takes a file that both sides added alike as it is, though a rename brings edits to it. */
function keepsEditsAtSharedPath(test: TestRepository, seed: number, output: string) {
  return [...output.matchAll(/\(add\/add\): Merge conflict in (.*)/g)].some(([, path]) => {
    const [ours, theirs] = ['ours', 'theirs'].map((side) =>
      test.git('ls-tree', `${side}-${seed}`, path),
    );
    return ours !== '' && ours === theirs;
  });
}

test('random merges give the tree, stages and messages of Git', async () => {
  const test = withRandomHistories();
  const seen = new Set<string>();
  let unsound = 0;
  for (const seed of historySeeds) {
    const config = [
      `merge.directoryRenames=${['conflict', 'true', 'conflict', 'true', 'false'][seed % 5]}`,
      `merge.conflictStyle=${['merge', 'diff3', 'zdiff3'][seed % 3]}`,
    ].flatMap((setting) => ['-c', setting]);
    const args = [...config, 'merge-tree', '-z', '--messages', `ours-${seed}`, `theirs-${seed}`];
    const actual = await plaitGit(test, args);
    const git = test.run(args);
    const expected = { status: git.status, stdout: withoutFalseAlarms(git.stdout), stderr: '' };
    const isExcused = () =>
      isUnsound(test, git) || keepsEditsAtSharedPath(test, seed, actual.stdout);
    if (actual.stdout !== expected.stdout && isExcused()) unsound++;
    else expect.soft(actual, `seed ${seed}`).toEqual(expected);
    for (const [, kind] of actual.stdout.matchAll(/\0CONFLICT \((.*?)\)/g)) seen.add(kind);
  }
  expect(unsound).toBeLessThan(historySeeds.length / 100);
  expect([...seen]).toEqual(
    expect.arrayContaining([
      ...['content', 'add/add', 'binary', 'submodule', 'modify/delete', 'rename/delete'],
      ...['rename/rename', 'file/directory', 'distinct types', 'file location'],
      ...['directory rename split', 'implicit dir rename'],
    ]),
  );
  expect(test.run(['fsck', '--no-dangling'])).toMatchObject({ status: 0 });
});

test('no line that a side added is lost, and the sides can be swapped', () => {
  const repository = open(withRandomHistories());
  const objects = new MemoryObjects(repository.objects);
  const filesIn = (tree: string) => diffTrees(objects, null, tree).map(({ after }) => after);
  const linesOf = (files) =>
    files
      .filter((file) => file && file.mode !== Mode.submodule)
      .flatMap(({ id }) => objects.readBlob(id).toString().split('\n'));
  for (const seed of historySeeds) {
    const [base, ours, theirs] = ['root', 'ours', 'theirs'].map((name) =>
      objects.peelTo(repository.refs.resolve(`refs/heads/${name}-${seed}`)!, 'tree'),
    );
    const result = mergeTrees(repository, { base, ours, theirs }, { objects });
    const staged = [...result.conflicts.values()].flat();
    const known = new Set(linesOf([...filesIn(base), ...filesIn(result.tree), ...staged]));
    const lost = linesOf([ours, theirs].flatMap(filesIn)).filter((line) => !known.has(line));
    expect.soft(lost, `seed ${seed}`).toEqual([]);
    const swapped = mergeTrees(repository, { base, ours: theirs, theirs: ours }, { objects });
    expect.soft(swapped.isClean, `seed ${seed}`).toBe(result.isClean);
    if (result.isClean) expect.soft(swapped.tree, `seed ${seed}`).toBe(result.tree);
  }
});

const [one, two, three] = ['one', 'two', 'three'].map((word) => lines(word));
const link = (content: string) => ({ mode: '120000', content });

test.each([
  ['content', 'text', { a: one }, { a: `${one}x\n` }, { a: `${one}y\n` }],
  ['content', 'binary', { a: '\0' }, { a: '\0x' }, { a: '\0y' }],
  ['content', 'symlink', { a: link('a') }, { a: link('b') }, { a: link('c') }],
  ['add/add', 'mode', {}, { a: one }, { a: { mode: '100755', content: one } }],
  ['rename/collision', undefined, { a: one }, { b: `${one}x\n` }, { a: `${one}y\n`, b: two }],
  [
    'folder-move-collision',
    undefined,
    { 'a/1': one, 'b/2': two },
    { 'c/1': one, 'c/2': two },
    { 'a/1': one, 'b/2': two, 'a/new': 'x', 'b/new': 'y' },
  ],
  [
    'folder-move-skipped',
    undefined,
    { 'a/1': one, 'b/2': two },
    { 'b/1': one, 'b/2': two, 'b/3': three },
    { 'a/1': one, 'a/new': 'x', 'c/2': two },
  ],
])('describes %s (%s) as Git does', async (kind, clash, base, ours, theirs) => {
  const test = twoBranches(base, ours, theirs);
  await expectSameAsGit(test, 'merge-tree -z ours theirs');
  const [ourId, theirId] = test.git('rev-parse', 'ours', 'theirs').split('\n');
  const { notes } = mergeCommits(open(test), ourId, theirId);
  expect(notes).toContainEqual(expect.objectContaining(clash ? { kind, clash } : { kind }));
});

test('a file that a moved folder sends back to its old name is kept', async () => {
  const test = twoBranches(
    { 'a/1': one, 'a/2': two, 'b/3': three },
    { 'b/1': `${one}x\n`, 'a/2': two, 'b/3': three },
    { 'a/1': `y\n${one}`, 'a/2': two, 'a/3': three },
  );
  const { stdout } = await plaitGit(test, ['merge-tree', 'ours', 'theirs']);
  expect(test.git('show', `${stdout.slice(0, 40)}:a/1`)).toBe(`y\n${one}x`);
});

test('an edit is not dropped when its file was renamed to a path that both sides added', async () => {
  const test = twoBranches({ a: one }, { a: `${one}x\n`, b: one }, { b: one });
  const { status, stdout } = await plaitGit(test, ['merge-tree', 'ours', 'theirs']);
  expect(status).toBe(1);
  expect(test.git('show', `${stdout.slice(0, 40)}:b`)).toContain('\nx\n');
});

test('merge-tree takes the flags of Git', async () => {
  const names = (content) => ({ 'sub/caf\xc3\xa9': content, 'top file': content });
  const test = twoBranches(names('1\n'), names('2\n'), names('3\n'));
  importHistory(test, { alone: { files: { 'top file': '4\n', other: '' } } });
  test.write({ 'sub/untracked': '' });
  for (const flags of ['', '-z ', '--name-only ', '--no-messages --write-tree ']) {
    await expectSameAsGit(test, `merge-tree ${flags}ours theirs`);
  }
  await expectSameAsGit(test, 'merge-tree --no-messages ours theirs', { cwd: 'sub' });
  await expectSameAsGit(test, 'merge-tree base theirs');
  expect((await expectSameAsGit(test, 'merge-tree ours alone')).stderr).toContain('in common');
  await expectSameAsGit(
    test,
    '-c merge.conflictStyle=diff3 merge-tree --allow-unrelated-histories ours alone',
  );
  await expectSameAsGit(test, '-c merge.conflictStyle=fancy merge-tree ours theirs');
  const undone = await plaitGit(test, ['merge-tree', '--merge-base=ours', 'ours^{tree}', 'base']);
  expect(undone).toMatchObject({ status: 0, stdout: `${test.git('rev-parse', 'base^{tree}')}\n` });
  expect((await plaitGit(test, ['merge-tree', 'base', 'ours', 'theirs'])).status).toBe(129);
  expect((await plaitGit(test, ['merge-tree', '-Xnope', 'ours', 'theirs'])).stderr).toContain(
    "'nope'",
  );
});

test('merges with SHA-256 in a bare repository', async () => {
  const test = TestRepository.init('--bare', '--object-format=sha256');
  twoBranches({ 'd/a': one }, { 'e/a': `${one}x\n` }, { 'd/a': `${one}y\n`, 'd/b': two }, test);
  await expectSameAsGit(test, 'merge-tree ours theirs');
});

test('corrects old modes in the trees that it rewrites', async () => {
  const test = TestRepository.init();
  const blob = (text: string) => test.gitWithInput(text, 'hash-object', '-w', '--stdin');
  const commit = (a: string, c: string, ...parents: string[]) => {
    const entries = [`100644 a\0`, blob(a), `100664 b\0`, blob('b'), `100644 c\0`, blob(c)];
    const data = Buffer.concat(entries.map((it, at) => Buffer.from(it, at % 2 ? 'hex' : 'latin1')));
    const tree = test.gitWithInput(
      data,
      'hash-object',
      '-w',
      '-t',
      'tree',
      '--literally',
      '--stdin',
    );
    return test.git('commit-tree', '-m', 'old', ...parents.flatMap((id) => ['-p', id]), tree);
  };
  const base = commit('1', '1');
  await expectSameAsGit(test, ['merge-tree', commit('2', '1', base), commit('1', '2', base)]);
});

test('says when the rename limit cut the search short', async () => {
  const test = twoBranches(
    { a: one, b: two },
    { c: `${one}x\n`, d: `${two}x\n` },
    { a: `y\n${one}`, b: `y\n${two}` },
  );
  const [ours, theirs] = test.git('rev-parse', 'ours', 'theirs').split('\n');
  expect(mergeCommits(open(test), ours, theirs)).toMatchObject({ isClean: true });
  test.git('config', 'merge.renameLimit', '1');
  expect(mergeCommits(open(test), ours, theirs)).toMatchObject({ neededRenameLimit: 2 });
  await expectSameAsGit(test, 'merge-tree ours theirs');
});

test('refuses tree bombs, and names with a slash', () => {
  const repository = open(TestRepository.init());
  const objects = new MemoryObjects(repository.objects);
  const treeOf = (names: string[], mode: number, id: string) =>
    objects.write('tree', formatTree(names.map((name) => ({ name, mode, id }))));
  const merge = (names: string[], depth: number) => {
    const trees = mapThree({ base: '1', ours: '2', theirs: '3' }, (text) => {
      let id = treeOf(names, Mode.file, objects.write('blob', Buffer.from(text)));
      for (let level = 0; level < depth; level++) id = treeOf(names, Mode.tree, id);
      return id;
    });
    return mergeTrees(repository, trees, { objects });
  };
  expect(merge(['a'], 1000).conflicts.size).toBe(1);
  expect(() => merge(['a'], 2049)).toThrow(/too large/);
  expect(() => merge([...'abcdefghij'], 12)).toThrow(/too large/);
  expect(() => merge(['a/b'], 0)).toThrow(/not allowed/);
});

test('a prediction writes nothing, and can be read and saved', () => {
  const test = twoBranches({ 'd/a': one }, { 'd/a': `${one}x\n` }, { 'd/a': `${one}y\n` });
  const [ours, theirs] = test.git('rev-parse', 'ours', 'theirs').split('\n');
  const before = test.git('count-objects', '-v');
  const repository = open(test);
  const setup = setupForPrediction(repository);
  const { tree } = mergeCommits(repository, ours, theirs, setup);
  const [{ after }] = diffTrees(setup.objects, setup.objects.peelTo(ours, 'tree'), tree);
  expect(setup.objects.readBlob(after.id).toString()).toContain('<<<<<<< ours\nx\n');
  expect(test.git('count-objects', '-v')).toBe(before);
  setup.objects.save();
  expect(test.git('show', `${tree}:d/a`)).toContain('>>>>>>> theirs');
});
