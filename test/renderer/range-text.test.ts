import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinRange, splitRange } from '../../renderer/history/range-text';

test('quotes and braces hold words together', () => {
  expect(splitRange(` main@{2 days ago}..HEAD --since="1 week ago" -- 'my file' `)).toEqual([
    'main@{2 days ago}..HEAD',
    '--since=1 week ago',
    '--',
    'my file',
  ]);
});

test('any arguments survive being shown and read back', () => {
  const argument = fc.string({ unit: fc.constantFrom(...`a "'{}\n`), maxLength: 6 });
  fc.assert(
    fc.property(
      fc.array(argument),
      (args) => void expect(splitRange(joinRange(args))).toEqual(args),
    ),
    { numRuns: 1000 },
  );
});
