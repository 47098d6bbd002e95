import { beforeAll, describe, expect, test } from 'vitest';
import { combineTrees } from '../../core/diff/combined';
import { combinedHunks, textOfRow } from '../../core/diff/combined-hunks';
import { combineLines } from '../../core/diff/combined-lines';
import { FileDiffer } from '../../core/diff/file-diff';
import { writeCombinedChanges } from '../../core/diff/output';
import { seededRandom } from '../support/random';
import {
  codeLine,
  edited,
  expectSameOutput,
  seed,
  times,
  Trees,
  type File,
  type Options,
  type Random,
  type Snapshot,
} from './support';

const git = Trees.create();

/** The last snapshot is the merge; the others are its parents. */
function storeMerge(snapshots: Snapshot[]) {
  const trees = git.store(...snapshots);
  const parents = times(trees.length - 1, (index) => [
    '-p',
    git.git('commit-tree', '-m', `${index}`, trees[index]),
  ]);
  return { trees, commit: git.git('commit-tree', '-m', 'merge', ...parents.flat(), trees.at(-1)!) };
}

function expectSameMerge(merge: ReturnType<typeof storeMerge>, flags: string, options: Options) {
  let ours = '';
  git.open((repository) => {
    const { trees } = merge;
    const changes = combineTrees(repository.objects, trees.slice(0, -1), trees.at(-1)!, options);
    const all = { ...options, dense: flags.includes('--cc') };
    writeCombinedChanges(new FileDiffer(repository), changes, all, (bytes) => (ours += bytes));
  });
  expectSameOutput(ours, git.theirs([merge.commit], `--no-commit-id ${flags}`), flags);
}

/** Versions made of the same stretches, of which the result takes one side's or makes its own. */
function mergedTexts(random: Random, parents: number) {
  const variety = random.pick([3, 300]);
  const line = () => codeLine(random, variety);
  const texts = times(parents + 1, () => '');
  for (let stretch = random.below(14); stretch >= 0; stretch--) {
    const base = times(random.below(12), line);
    const variant = () => (random.chance(0.7) ? base : edited(random, base, 1, line));
    const sides = times(parents, variant);
    sides.push(edited(random, random.pick(sides), Number(random.chance(0.2)), line));
    sides.forEach((lines, side) => (texts[side] += lines.join('')));
  }
  return texts.map((text) => (random.chance(0.1) ? text.slice(0, -1) : text));
}

describe.each([2, 4])('random merges of %i parents', (parents) => {
  let merge: ReturnType<typeof storeMerge>;

  beforeAll(() => {
    const random = seededRandom(seed + parents);
    const files = times(400, () => mergedTexts(random, parents));
    const side = (at: number) =>
      Object.fromEntries(files.map((it, index) => [`f${index}`, it[at]]));
    merge = storeMerge(times(parents + 1, side));
  });

  test.each<[string, Options]>([
    ['--cc', {}],
    ['-c -p', {}],
    ['--cc -U1', { context: 1 }],
    ['--cc -U7 --histogram', { context: 7, algorithm: 'histogram' }],
    ['--cc -w', { ignoreWhitespace: 'all' }],
  ])('%s', (flags, options) => expectSameMerge(merge, flags, { patch: true, ...options }));
});

describe('files of every kind', () => {
  let merge: ReturnType<typeof storeMerge>;

  beforeAll(() => {
    const long = times(20, (index) => `line ${index}\n`).join('');
    const files: Record<string, (File | null)[]> = {
      added: [null, null, 'new\n'],
      'added empty': [null, null, ''],
      'both added': ['one\n', 'two\n', 'one\ntwo\n'],
      binary: ['\0a', '\0b', '\0c'],
      'binary added': [null, null, '\0d'],
      'caf\xc3\xa9': ['a\n', 'b\n', 'c\n'],
      deleted: ['gone\n', 'gone too\n', null],
      emptied: ['a1\n', 'b1\n', ''],
      'in one': ['kept\n', null, 'kept\nmore\n'],
      link: [['120000', 'a'], 'b\n', ['120000', 'c']],
      mode: ['same\n', 'same\n', ['100755', 'same\n']],
      'moved from': [null, `${long}theirs\n`, null],
      'moved to': [`ours\n${long}`, null, `ours\n${long}both\n`],
      module: times(3, (side) => ['160000', `${side + 1}`.repeat(40)]),
      taken: ['x\n', 'y\n', 'y\n'],
    };
    const side = (at: number) =>
      Object.fromEntries(
        Object.entries(files).flatMap(([k, v]) => (v[at] === null ? [] : [[k, v[at]]])),
      );
    merge = storeMerge(times(3, side));
  });

  test.each<[string, Options]>([
    ['--cc', { patch: true }],
    ['-c', { list: 'raw' }],
    ['-c -z -M --abbrev', { list: 'raw', nulTerminated: true, renames: {}, abbreviateRaw: true }],
    ['-c -M --name-status', { list: 'name-status', renames: {} }],
    ['-c --name-only', { list: 'name-only' }],
    ['--cc -M --full-index', { patch: true, renames: {}, fullIndex: true }],
    [
      '--cc -M --raw -p --combined-all-paths',
      { patch: true, list: 'raw', renames: {}, combinedAllPaths: true },
    ],
    ['--cc -M --stat --summary -p', { patch: true, renames: {}, stat: {}, summary: true }],
    ['-c --raw --numstat', { list: 'raw', numstat: true }],
  ])('%s', (flags, options) => expectSameMerge(merge, flags, options));
});

test('an octopus of more parents than an integer has bits', () => {
  const merge = storeMerge(times(35, (side) => ({ file: `top\n${side % 34}\nend ${side}\n` })));
  expectSameMerge(merge, '--cc', { patch: true });
});

describe('the rows of the model', () => {
  function expectEveryVersion(texts: string[]) {
    const data = texts.map((text) => Buffer.from(text));
    const lines = combineLines(data.slice(0, -1), data.at(-1)!);
    const rows = combinedHunks(lines, { context: Infinity }).flatMap((hunk) => hunk.rows);
    if (rows.length === 0) return expect(new Set(texts).size).toBe(1);
    [...lines.parents, lines.result].forEach((version, side) => {
      const lineOf = (row: (typeof rows)[0]) => [...row.parentLines, row.resultLine][side];
      const own = rows.filter((row) => lineOf(row) !== null);
      expect(own.map(lineOf)).toEqual(times(version.count, (line) => line));
      const ended = (text: string) => text.replace(/\n?$/, '\n');
      expect(own.map((row) => ended(textOfRow(lines, row)))).toEqual(
        times(version.count, (line) => ended(version.text(line))),
      );
    });
  }

  test('spell out each parent and the result, with their line numbers', () => {
    const random = seededRandom(seed);
    times(100, () => expectEveryVersion(mergedTexts(random, 3)));
  });

  test('do so when thousands of lines are lost in one place', () => {
    const lost = (step: number) => times(4500, (index) => `${index * step}\n`).join('');
    expectEveryVersion([lost(2), lost(3), 'all new\n']);
  });
});
