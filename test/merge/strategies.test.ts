import { describe, expect, test } from 'vitest';
import { conflictEntries } from '../../core/format/index-file/index-entry';
import { parseStrategyOptions } from '../../core/merge/options';
import { mergeWithStrategy, type Strategy } from '../../core/merge/strategies';
import { setupForMerge } from '../../core/operations/merge-setup';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { inTestWorktree, seeds } from '../support/worktree';
import { importHistory, lines, randomTexts, twoBranches } from './scenarios';

function mergeWithPlait(
  test: TestRepository,
  strategy: Strategy,
  names: string[],
  words: string[] = [],
) {
  const [ours, ...ids] = test.git('rev-parse', 'HEAD', ...names).split('\n');
  const heads = ids.map((id, at) => ({ id, label: names[at] }));
  return inTestWorktree(test, (worktree) =>
    mergeWithStrategy(worktree.repository, strategy, ours, heads, {
      ...setupForMerge(worktree),
      ...parseStrategyOptions(words),
      labels: { ours: 'HEAD' },
      allowUnrelatedHistories: true,
    }),
  );
}

/** Merges into the branch `ours`, and compares the stages and the tree. */
function expectSameMerge(
  test: TestRepository,
  strategy: Strategy,
  names: string[],
  words: string[] = [],
) {
  test.git('checkout', '-q', '-f', 'ours');
  const result = mergeWithPlait(test, strategy, names, words);
  const flags = ['--no-commit', '--no-ff', '--allow-unrelated-histories', '-s', strategy];
  const git = test.run(['merge', ...flags, ...words.map((word) => `-X${word}`), ...names]);
  const label = `${strategy} ${words}\n${git.stdout}${git.stderr}`;
  const stages = [...result.conflicts]
    .flatMap(([path, versions]) => conflictEntries(path, versions))
    .map(({ mode, id, stage, path }) => `${mode.toString(8)} ${id} ${stage}\t${path}`);
  expect(git.status, label).toBe(result.isClean ? 0 : 1);
  expect(stages.join('\n'), label).toBe(test.git('ls-files', '-u'));
  // The markers of these two name Git's temporary files.
  if (!result.isClean && (strategy === 'resolve' || strategy === 'octopus')) return result;
  if (!result.isClean) test.git('add', '-u');
  const tree = strategy === 'ort' ? ['rev-parse', 'AUTO_MERGE'] : ['write-tree'];
  expect(result.tree, label).toBe(test.git(...tree));
  return result;
}

const [one, two, three] = ['one', 'two', 'three'].map((word) => lines(word));

describe('strategy options', () => {
  test.each([
    [[]],
    [['ours']],
    [['theirs']],
    [['patience']],
    [['diff-algorithm=myers']],
    [['ignore-all-space']],
    [['ignore-space-change', 'ignore-cr-at-eol']],
    [['ignore-space-at-eol']],
    [['ignore-cr-at-eol', 'theirs']],
  ])('%j on random texts, a binary file and a symlink', (words) => {
    const texts = seeds(150).map(randomTexts);
    const [base, ours, theirs] = (['base', 'ours', 'theirs'] as const).map((key) => ({
      ...Object.fromEntries(texts.map((text, at) => [`text-${at}`, text[key]])),
      binary: `\0${key}`,
      link: { mode: '120000', content: key },
    }));
    // In Git 2.39 only the older strategy obeys a choice of algorithm.
    const strategy = /patience|myers/.test(words.join()) ? 'recursive' : 'ort';
    expectSameMerge(twoBranches(base, ours, theirs), strategy, ['theirs'], words);
  });

  test.each([
    [[], true],
    [['no-renames'], false],
    [['no-renames', 'find-renames'], true],
    [['find-renames=95%'], false],
    [['rename-threshold=6'], true],
  ])('%j decide what is a rename', (words, isClean) => {
    const test = twoBranches({ a: one }, { b: `${one}more\nlines\n` }, { a: `first\n${one}` });
    // In Git 2.39 only this strategy obeys no-renames.
    expect(expectSameMerge(test, 'recursive', ['theirs'], words).isClean).toBe(isClean);
  });

  test('renormalize merges across a change of line ends', () => {
    const crlf = (text: string) => text.replaceAll('\n', '\r\n');
    const test = twoBranches(
      { a: crlf(one), gone: crlf(two) },
      { '.gitattributes': '* text=auto\n', a: `x\n${one}`, gone: two },
      { a: crlf(`${one}y\n`) },
    );
    expect(expectSameMerge(test, 'ort', ['theirs']).conflicts.size).toBe(2);
    expect(expectSameMerge(test, 'ort', ['theirs'], ['renormalize']).isClean).toBe(true);
    test.git('config', 'merge.renormalize', 'true');
    expect(expectSameMerge(test, 'ort', ['theirs']).isClean).toBe(true);
    expect(expectSameMerge(test, 'ort', ['theirs'], ['no-renormalize']).isClean).toBe(false);
  });
});

describe('subtree', () => {
  const library = { a: one, 'src/b': two, README: 'library' };
  const inside = (folder: string, files) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
  const project = { README: 'project', 'src/main': three, 'docs/a': 'guide' };

  test.each([
    ['subtree', 'vendor', []],
    ['subtree', 'vendor/deep/lib', []],
    ['ort', 'vendor/lib', ['subtree=vendor/lib/']],
    ['ort', 'vendor/lib', ['subtree']],
  ] as const)('%s finds a library in %s, in both directions', (strategy, folder, words) => {
    const whole = { ...project, ...inside(folder, { ...library, a: `x\n${one}` }) };
    const part = { ...library, a: `${one}y\n`, added: 'new' };
    for (const test of [twoBranches(library, whole, part), twoBranches(library, part, whole)]) {
      expect(expectSameMerge(test, strategy, ['theirs'], [...words]).isClean).toBe(true);
    }
  });

  test('leaves trees of one shape as they are', () => {
    const test = twoBranches(project, { ...project, x: '1' }, { ...project, 'docs/y': '2' });
    expect(expectSameMerge(test, 'subtree', ['theirs']).isClean).toBe(true);
  });

  test('with no common history, files that differ conflict', () => {
    const test = TestRepository.init();
    importHistory(test, {
      ours: { files: { ...project, ...inside('lib', library) } },
      theirs: { files: { ...library, a: three } },
    });
    const { conflicts } = expectSameMerge(test, 'ort', ['theirs'], ['subtree=lib']);
    expect([...conflicts.keys()]).toEqual(['lib/a']);
  });
});

describe('ours, resolve and octopus', () => {
  test('ours takes nothing', () => {
    expectSameMerge(twoBranches({ a: one }, { a: two }, { a: three, b: '' }), 'ours', ['theirs']);
  });

  test('resolve sees no renames', () => {
    const test = twoBranches(
      { a: one, c: two },
      { b: one, c: `x\n${two}` },
      { a: `${one}y\n`, c: `${two}y\n` },
    );
    expect([...expectSameMerge(test, 'resolve', ['theirs']).conflicts.keys()]).toEqual(['a']);
  });

  test('resolve picks among several bases for each path', () => {
    const { pick } = seededRandom(1);
    const versions = [one, `x\n${one}`, `${one}y\n`, `z\n${one}`];
    const files = () => Object.fromEntries(seeds(40).map((at) => [`f${at}`, pick(versions)]));
    const test = TestRepository.init();
    importHistory(test, {
      root: { files: {} },
      left: { parents: ['root'], files: files() },
      right: { parents: ['root'], files: files() },
      ours: { parents: ['left', 'right'], files: files() },
      theirs: { parents: ['right', 'left'], files: files() },
    });
    expect(expectSameMerge(test, 'resolve', ['theirs']).conflicts.size).toBeGreaterThan(2);
  });

  test('octopus merges several heads, of which only the last may conflict', () => {
    const test = TestRepository.init();
    const branch = (files) => ({ parents: ['base'], files });
    importHistory(test, {
      base: { files: { a: one } },
      ours: branch({ a: one, b: two }),
      ahead: { parents: ['ours'], files: { a: one, b: three } },
      top: branch({ a: `x\n${one}` }),
      bottom: branch({ a: `${one}y\n`, c: three }),
      rival: branch({ a: `z\n${one}` }),
    });
    expect(expectSameMerge(test, 'octopus', ['top', 'bottom']).isClean).toBe(true);
    expect(expectSameMerge(test, 'octopus', ['top', 'rival']).isClean).toBe(false);
    const { steps } = expectSameMerge(test, 'octopus', ['ahead', 'base', 'top']);
    expect(steps?.map(({ how }) => how)).toEqual(['fast-forward', 'up-to-date', 'merged']);
    test.git('checkout', '-q', '-f', 'ours');
    const tangled = ['top', 'rival', 'bottom'];
    expect(() => mergeWithPlait(test, 'octopus', tangled)).toThrow(/'rival' conflicts in 'a'/);
    expect(test.run(['merge', ...tangled]).status).toBe(2);
    expect(() => mergeWithPlait(test, 'ort', tangled)).toThrow(/one branch at a time/);
  });
});
