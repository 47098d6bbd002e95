import { beforeAll, describe, expect, test } from 'vitest';
import { absentVersion, changeBetween } from '../../core/diff/change';
import { detectRenames, diffTreesWithRenames, type RenameOptions } from '../../core/diff/renames';
import { sha1 } from '../../core/format/hash';
import { hashObject } from '../../core/format/object';
import { seededRandom } from '../support/random';
import { edited, seed, times, Trees, type File, type Random, type Snapshot } from './support';

const git = Trees.create();

/** Files that descend from a few originals, under few names, so that many pairs tie. */
function relatedSnapshots(random: Random, size: number): Snapshot[] {
  const line = () => `${'text '.repeat(random.below(20))}${random.below(1e6)}\n`;
  const originals = times(1 + random.below(4), () => times(random.pick([4, 20, 400]), line));
  const variants = times(size, () => edited(random, random.pick(originals), random.below(4), line));
  const file = (): File => {
    const text = random.pick(variants).join('');
    if (random.chance(0.8)) return text;
    return random.pick<File>([
      '',
      text.replaceAll('\n', '\r\n'),
      `\0${text.replaceAll('\n', '\r\n')}`,
      ['100755', text],
      ['120000', 'target\n'],
      'target\n',
      ['160000', 'ab'.repeat(20)],
    ]);
  };
  const path = () => `${random.pick(['', 'a/', 'b/', 'a/c/'])}n${random.below(size)}`;
  const files = (count: number) => Object.fromEntries(times(count, () => [path(), file()]));
  const kept = files(size >> 1);
  return times(2, () => ({ ...kept, ...files(size) }));
}

describe('pairs and scores are those of Git', () => {
  let cases: string[][];

  beforeAll(() => {
    const random = seededRandom(seed);
    const snapshots = times(10, () => relatedSnapshots(random, random.pick([5, 12, 40])));
    const trees = git.store(...snapshots.flat());
    cases = times(snapshots.length, (index) => trees.slice(2 * index, 2 * index + 2));
  });

  test.each<[string, RenameOptions]>([
    ['-M', {}],
    ['-M20%', { threshold: 0.2 }],
    ['-M90%', { threshold: 0.9 }],
    ['-M100%', { threshold: 1 }],
    ['-M -l4', { limit: 4 }],
    ['-C', { find: 'copies' }],
    ['-C -C', { find: 'copies-harder' }],
    ['-C -C -l7', { find: 'copies-harder', limit: 7 }],
  ])('%s', (flags, renames) => {
    for (const trees of cases) git.expectSame(trees, `-r ${flags}`, { list: 'raw', renames });
  });
});

test('hundreds of identical files pair up as in Git', () => {
  const copies = (folder: string, from: number) =>
    Object.fromEntries(times(260, (index) => [`${folder}/${from + index}`, 'same\n']));
  const trees = git.store(copies('old', 0), copies('new', 130));
  git.expectSame(trees, '-r -M', { list: 'raw', renames: {} });
  git.expectSame(trees, '-r -C', { list: 'raw', renames: { find: 'copies' } });
});

test('a whole folder is renamed when not recursing', () => {
  const trees = git.store({ 'a/x': 'x\n', 'b/y': 'y\n' }, { 'c/x': 'x\n', 'd/y': 'z\n' });
  git.expectSame(trees, '-M', { list: 'raw', recursive: false, renames: {} });
});

test('says what limit would have been enough', () => {
  const files = (name: string, count: number) =>
    Object.fromEntries(times(count, (index) => [name + index, `${name}${index}\n`]));
  const [before, after] = git.store(files('a', 3), files('b', 5));
  const needed = (limit: number, mostFiles?: number) =>
    git.open(({ objects }) =>
      diffTreesWithRenames(objects, before, after, { renames: { limit, mostFiles } }),
    ).neededLimit;
  expect(git.run(['diff-tree', '-M', '-l3', before, after]).stderr).toContain('at least 5');
  expect([needed(3), needed(4), needed(0)]).toEqual([5, undefined, undefined]);
  expect([needed(4, 7), needed(4, 8)]).toEqual([5, undefined]);
});

describe('with a reader of its own', () => {
  function detect(contents: Record<string, string>) {
    const read: string[] = [];
    const changes = Object.entries(contents).map(([path, text]) => {
      const file = { path, mode: 0o100644, id: hashObject('blob', Buffer.from(text), sha1) };
      const absent = absentVersion(file);
      return path.startsWith('old') ? changeBetween(file, absent) : changeBetween(absent, file);
    });
    const result = detectRenames(changes, {
      read: ({ path }) => (read.push(path), Buffer.from(contents[path])),
      size: ({ path }) => contents[path].length,
    });
    const found = result.changes.map((it) => `${it.status}${it.similarity ?? ''} ${it.after.path}`);
    return { found, read };
  }

  test('reads only the files whose sizes allow a match', () => {
    expect(detect({ huge: 'z\n'.repeat(99), new: 'a\nb\nc\nx\n', old: 'a\nb\nc\nd\n' })).toEqual({
      found: ['A huge', 'R75 new'],
      read: ['old', 'new'],
    });
  });

  test('counts a last line that has no newline, as Git does since 2.44', () => {
    expect(detect({ new: 'a\n12345678', old: 'b\n12345678' }).found).toEqual(['R80 new']);
  });
});
