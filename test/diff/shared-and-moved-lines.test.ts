import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineTable } from '../../core/diff/line-table';
import { findMovedLines } from '../../core/diff/moved-lines';
import { sharedRuns } from '../../core/diff/shared-lines';

const lineOf = (nth: number) => (nth % 5 === 0 ? '}\n' : `\tstatement_number(${nth % 300});\n`);
const text = Array.from({ length: 600 }, (_, nth) => lineOf(nth)).join('');

test('a text read beside an earlier version has the lines that it has alone', () => {
  const splice = fc.tuple(
    fc.nat(text.length),
    fc.nat(3000),
    fc.constantFrom('', '\n', 'x', ' y\n}\n'),
  );
  const edited = fc
    .array(splice, { maxLength: 5 })
    .map((edits) =>
      edits.reduce((it, [at, cut, put]) => it.slice(0, at) + put + it.slice(at + cut), text),
    )
    .map((it) => Buffer.from(it));
  fc.assert(
    fc.property(
      edited,
      edited,
      fc.constantFrom(undefined, 'all' as const),
      (before, after, ignored) => {
        const table = new LineTable(ignored, { copiesLines: true });
        const beside = table.add(after, table.add(before));
        before.fill(0);
        const alone = table.add(after);
        expect(beside.starts.join()).toBe(alone.starts.join());
        expect(beside.ids.join()).toBe(alone.ids.join());
      },
    ),
  );
});

test('what lies between two distant edits is not read again', () => {
  const changed = text.replace('(1)', '(one)').replace(/\(299\);\n$/, '(last);\n');
  const runs = sharedRuns(new LineTable().add(Buffer.from(text)), Buffer.from(changed));
  expect(runs.reduce((sum, { start, end }) => sum + end - start, 0)).toBeGreaterThan(580);
});

function moves(removed: string[][], added: string[][], sharedEdit = false) {
  const steps = findMovedLines(
    removed.map((lines, edit) => ({ lines, edit })),
    added.map((lines, edit) => ({ lines, edit: sharedEdit ? edit : -1 })),
  );
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

test('a move may be indented anew, but is neither slight nor in place', () => {
  const block = ['const first = compute(alpha);', '', 'const second = compute(beta);'];
  const indented = block.map((line) => `  ${line}`);
  expect(moves([['other'], ['gone', ...block]], [[...indented, 'new']])).toEqual([
    { from: { run: 1, line: 1 }, to: { run: 0, line: 0 }, count: 3 },
  ]);
  expect(moves([block], [indented], true)).toEqual([]);
  expect(moves([['}', 'return;', '}']], [['}', 'return;', '}']])).toEqual([]);
});

test('moved blocks read the same at both ends, and share no line', () => {
  const runs = fc.array(fc.array(fc.nat(2).map((it) => `a_fairly_long_line(${it})`)), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(runs, runs, (removed, added) => {
      const used: string[] = [];
      for (const { from, to, count } of moves(removed, added)) {
        const old = removed[from.run].slice(from.line, from.line + count);
        expect(old).toHaveLength(count);
        expect(added[to.run].slice(to.line, to.line + count)).toEqual(old);
        old.forEach((_, nth) =>
          used.push(`-${from.run}:${from.line + nth}`, `+${to.run}:${to.line + nth}`),
        );
      }
      expect(new Set(used).size).toBe(used.length);
    }),
  );
});
