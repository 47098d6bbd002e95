import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { diffAlgorithms, diffSequences, type Edit } from '../../core/diff/sequences';
import { diffWords, splitWords, type TextRange } from '../../core/diff/words';
import { seededRandom } from '../support/random';
import { times } from './support';

function expectEditsToWork(before: Int32Array, after: Int32Array, edits: Edit[]) {
  const rebuilt: Int32Array[] = [];
  let at = 0;
  for (const edit of edits) {
    if (edit !== edits[0] && edit.oldStart <= at) expect.fail('edits touch or overlap');
    rebuilt.push(before.subarray(at, edit.oldStart), after.subarray(edit.newStart, edit.newEnd));
    at = edit.oldEnd;
  }
  const bytes = (items: Int32Array) =>
    Buffer.from(items.buffer, items.byteOffset, items.byteLength);
  expect(Buffer.concat([...rebuilt, before.subarray(at)].map(bytes)).equals(bytes(after))).toBe(
    true,
  );
}

function longestCommon(before: Int32Array, after: Int32Array) {
  let row = new Array(after.length + 1).fill(0);
  for (const item of before) {
    const next = [0];
    after.forEach((other, at) =>
      next.push(item === other ? row[at] + 1 : Math.max(row[at + 1], next[at])),
    );
    row = next;
  }
  return row[after.length];
}

const sequence = fc
  .array(fc.oneof(fc.nat(3), fc.nat(40), fc.constantFrom(-1, 2 ** 31 - 1, -(2 ** 31))), {
    size: 'medium',
  })
  .map((items) => Int32Array.from(items));

test.each(diffAlgorithms)('%s turns any integers into any others', (algorithm) => {
  fc.assert(
    fc.property(sequence, sequence, (before, after) => {
      expectEditsToWork(before, after, diffSequences(before, after, { algorithm }));
    }),
    { numRuns: 500 },
  );
});

test('minimal keeps as much as can be kept', () => {
  fc.assert(
    fc.property(sequence, sequence, (before, after) => {
      const edits = diffSequences(before, after, { algorithm: 'minimal' });
      const removed = edits.reduce((sum, edit) => sum + edit.oldEnd - edit.oldStart, 0);
      expect(before.length - removed).toBe(longestCommon(before, after));
    }),
    { numRuns: 500 },
  );
});

describe('input that would take quadratic time', () => {
  const random = seededRandom(1);
  const noise = () => Int32Array.from(times(100_000, () => random.below(50_000)));

  test('is given a bounded amount of work, and still a right answer', () => {
    const [before, after] = [noise(), noise()];
    // One poll stands for a million steps. The exact answer needs some ten thousand.
    let polls = 0;
    const edits = diffSequences(before, after, {
      algorithm: 'minimal',
      throwIfCancelled: () => polls++,
    });
    expectEditsToWork(before, after, edits);
    expect(polls).toBeLessThan(500);
  });

  test.each(diffAlgorithms)('can be cancelled within %s', (algorithm) => {
    const throwIfCancelled = () => {
      throw new Error('cancelled');
    };
    expect(() => diffSequences(noise(), noise(), { algorithm, throwIfCancelled })).toThrow(
      'cancelled',
    );
  });
});

describe('words', () => {
  const marked = (text: string, ranges: TextRange[]) => ranges.map((range) => text.slice(...range));

  test.each([
    ['timeout = 30;', 'timeout = 60;', ['30'], ['60']],
    ['call(a, b)', 'call(a, b, c)', [], [', c']],
    ['the quick brown fox', 'the slow red fox', ['quick brown'], ['slow red']],
    ['naïve café', 'naïve thé', ['café'], ['thé']],
    ['今日は晴れ', '今日は雨', ['晴れ'], ['雨']],
    ['ok 👍🏽', 'ok 👍🏿', ['👍🏽'], ['👍🏿']],
    ['a b', 'a  b', [' '], ['  ']],
  ])('%s against %s', (before, after, removed, added) => {
    const diff = diffWords(before, after);
    expect([marked(before, diff.removed), marked(after, diff.added)]).toEqual([removed, added]);
  });

  test('whitespace can be ignored', () => {
    const diff = diffWords('\tif (a) b', '  if(a)  c', { ignoreWhitespace: true });
    expect([diff.removed, diff.added]).toEqual([[[8, 9]], [[9, 10]]]);
  });

  test('similarity tells an edit from a rewrite', () => {
    expect(diffWords('one two', 'one two three').similarity).toBe(1);
    expect(diffWords('one two', 'one six').similarity).toBe(0.5);
    expect(diffWords('one two', 'six ten').similarity).toBe(0);
    expect(diffWords('', 'new').similarity).toBe(0);
  });

  test('what is not marked is the same on both sides', () => {
    const piece = fc.oneof(
      fc.constantFrom('a', 'b', ' ', '\n', '('),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const text = fc.string({ unit: piece, size: 'medium' });
    const unmarked = (whole: string, ranges: TextRange[]) =>
      ranges.reduceRight((rest, [start, end]) => rest.slice(0, start) + rest.slice(end), whole);
    fc.assert(
      fc.property(text, text, (before, after) => {
        const { removed, added } = diffWords(before, after);
        expect(splitWords(before).join('')).toBe(before);
        expect(unmarked(before, removed)).toBe(unmarked(after, added));
      }),
    );
  });
});
