import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyLines, revertLines } from '../../core/diff/line-picking';
import { diffLines } from '../../core/diff/lines';

const numbers = (start: number, end: number) =>
  Array.from({ length: end - start }, (_, nth) => start + nth + 1);

function everyChange(before: Buffer, after: Buffer) {
  const { edits } = diffLines(before, after);
  const removed = edits.flatMap((edit) => numbers(edit.oldStart, edit.oldEnd));
  return { edits, removed, added: edits.flatMap((edit) => numbers(edit.newStart, edit.newEnd)) };
}

const line = fc
  .tuple(fc.constantFrom('a', 'b', 'c', '', 'é'), fc.constantFrom('\n', '\r\n'))
  .map((parts) => parts.join(''));
const text = fc
  .tuple(
    fc.constantFrom('', '', '\ufeff'),
    fc.array(line, { maxLength: 8 }),
    fc.constantFrom('', 'a', 'end'),
  )
  .map(([mark, lines, last]) => Buffer.from(mark + lines.join('') + last));

test('all lines give the other version, and none the same one', () => {
  fc.assert(
    fc.property(text, text, (before, after) => {
      const all = everyChange(before, after);
      const none = { ...all, removed: [], added: [] };
      expect([applyLines(before, after, all), revertLines(before, after, all)]).toEqual([
        after,
        before,
      ]);
      expect([applyLines(before, after, none), revertLines(before, after, none)]).toEqual([
        before,
        after,
      ]);
    }),
    { numRuns: 1000 },
  );
});

test('some lines change exactly those, and leave the rest in order with their bytes', () => {
  const lines = fc.array(line, { maxLength: 8 });
  fc.assert(
    fc.property(lines, lines, fc.infiniteStream(fc.boolean()), (old, fresh, coin) => {
      const [before, after] = [old, fresh].map((it) => Buffer.from(it.join('')));
      const all = everyChange(before, after);
      const [removed, added] = [all.removed, all.added].map((it) =>
        it.filter(() => coin.next().value),
      );
      const result =
        applyLines(before, after, { ...all, removed, added })
          .toString()
          .match(/.*\r?\n/g) ?? [];
      const kept = old.filter((_, at) => !removed.includes(at + 1));
      expect([...result].sort()).toEqual([...kept, ...added.map((at) => fresh[at - 1])].sort());
      expect(result.reduce((found, it) => found + Number(it === kept[found]), 0)).toBe(kept.length);
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['a replaced line keeps its place', 'a\nb\nc\n', 'A\nB\nC\n', [1, 3], [1, 3], 'A\nb\nC\n'],
  ['lines never run together', 'a\r\nb', 'a\r\nb\r\nc', [], [3], 'a\r\nb\r\nc'],
  ['a mark stays at the start', '\ufeffa\n', '\ufeffnew\na\n', [], [1], '\ufeffa\nnew\n'],
  ['a new file keeps its mark', '', '\ufeffa\nb\n', [], [2], '\ufeffb\n'],
])('%s', (_, old, fresh, removed, added, expected) => {
  const [before, after] = [old, fresh].map((it) => Buffer.from(it));
  expect(
    applyLines(before, after, { ...everyChange(before, after), removed, added }).toString(),
  ).toBe(expected);
});
