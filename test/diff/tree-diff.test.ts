import { beforeAll, describe, expect, test } from 'vitest';
import { diffTrees, treesDiffer } from '../../core/diff/tree-diff';
import { parsePathspec } from '../../core/format/patterns/pathspec';
import { formatTree, maxTreeDepth, Mode } from '../../core/format/tree';
import type { ObjectDatabase } from '../../core/store/objects/object-database';
import { seededRandom } from '../support/random';
import { seed, times, Trees, type File, type Options, type Random } from './support';

const git = Trees.create();

/** These names sort on both sides of a slash. */
const names = ['a', 'a.c', 'a-b', 'a0', 'ab', 'b', 'b.c', '\xe9'];

function randomSnapshots(random: Random) {
  const path = () => times(1 + random.below(3), () => random.pick(names)).join('/');
  const file = () =>
    random.pick<File>([
      '1',
      '2',
      '3',
      ['100755', '1'],
      ['120000', '1'],
      ['160000', 'c'.repeat(40)],
    ]);
  const files = (count: number) => Object.fromEntries(times(count, () => [path(), file()]));
  const shared = files(random.pick([3, 60]));
  return times(2, () => ({ ...shared, ...files(random.pick([1, 3, 20])) }));
}

describe('random trees', () => {
  let cases: string[][];

  beforeAll(() => {
    const random = seededRandom(seed);
    const trees = git.store(...times(8, () => randomSnapshots(random)).flat());
    cases = times(8, (index) => trees.slice(2 * index, 2 * index + 2));
  });

  const pathspecs = [
    '',
    'a',
    'a/',
    'a/b b.c',
    'ab/a/a0',
    'a0/ b/a/',
    '*.c',
    'a :!a/b',
    ':(icase)AB',
  ];

  test.each(pathspecs)('within "%s"', (text) => {
    const paths = text.split(' ').filter(Boolean);
    const pathspec = parsePathspec(paths);
    const modes: [string, Options][] = [
      ['-r', {}],
      ['--raw', { recursive: false }],
    ];
    // With -t Git lists an excluded folder, though nothing in it.
    if (!text.includes('!')) modes.push(['-t', { showTrees: true }]);
    for (const trees of cases) {
      const outputs = modes.map(([flags, options]) => {
        const expected = git.theirs(trees, flags, paths);
        expect(git.ours(trees, { list: 'raw', pathspec, ...options }), flags).toBe(expected);
        return expected;
      });
      const differ = git.open(({ objects }) => treesDiffer(objects, trees[0], trees[1], pathspec));
      expect(differ).toBe(outputs[0] !== '');
    }
  });
});

describe('unusual trees', () => {
  const blob = 'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391';
  const rawEntry = (start: string) => Buffer.concat([Buffer.from(start), Buffer.from(blob, 'hex')]);

  /** Each level names the one below it `width` times. */
  function nest(objects: ObjectDatabase, depth: number, width: number) {
    let entry = { mode: Mode.file as number, id: blob };
    for (let level = 0; level < depth; level++) {
      const entries = times(width, (index) => ({ ...entry, name: `d${index}` }));
      entry = { mode: Mode.tree, id: objects.write('tree', formatTree(entries)) };
    }
    return entry.id;
  }

  test('an old spelling of a mode is no change, nor is an empty folder', () => {
    git.open(({ objects, hash }) => {
      const empty = formatTree([{ mode: Mode.tree, name: 'z', id: hash.emptyTree }]);
      const before = objects.write('tree', rawEntry('100664 a\0'));
      const after = objects.write('tree', Buffer.concat([rawEntry('100644 a\0'), empty]));
      expect(git.theirs([before, after], '-r')).toBe('');
      expect(diffTrees(objects, before, after)).toEqual([]);
      for (const paths of [[], ['a'], ['z']]) {
        expect(treesDiffer(objects, before, after, parsePathspec(paths))).toBe(false);
      }
    });
  });

  test('a tree bomb is refused by name, and a path in it can still be seen', () => {
    git.open(({ objects }) => {
      const bomb = nest(objects, 10, 10);
      expect(() => diffTrees(objects, null, bomb)).toThrow(/^Tree [0-9a-f]{40} is too large/);
      const smaller = nest(objects, 6, 11);
      expect(() => diffTrees(objects, null, smaller)).toThrow(/^Tree [0-9a-f]{40} repeats into/);
      expect(treesDiffer(objects, null, bomb)).toBe(true);
      const pathspec = parsePathspec([`${'d1/'.repeat(8)}d2`]);
      expect(diffTrees(objects, bomb, null, { pathspec })).toHaveLength(10);
    });
  });

  test('nesting is followed up to the limit and refused beyond it', () => {
    git.open(({ objects }) => {
      const tooDeep = git.store({ [`${'d/'.repeat(maxTreeDepth + 1)}file`]: '' })[0];
      objects.refresh();
      expect(() => diffTrees(objects, null, tooDeep)).toThrow(/more than 2048 folders deep/);
      expect(diffTrees(objects, null, objects.readTree(tooDeep)[0].id)).toHaveLength(1);
    });
  });

  test('a tree that is cut short is named', () => {
    git.open(({ objects }) => {
      const whole = objects.write('tree', rawEntry('100644 a\0'));
      const cut = objects.write('tree', rawEntry('100644 a\0').subarray(0, -3));
      expect(() => diffTrees(objects, whole, cut)).toThrow(`${cut} is damaged`);
      expect(() => diffTrees(objects, cut, whole)).toThrow(`${cut} is damaged`);
    });
  });
});
