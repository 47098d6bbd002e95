import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { LineTable } from '../../core/diff/line-table';
import { diffLines } from '../../core/diff/lines';
import { seededRandom } from '../support/random';
import { codeLine, edited, seed, times, Trees, type Options } from './support';

const git = Trees.create();

describe('changes land where Git puts them', () => {
  let small: string[];
  let large: string[];

  beforeAll(() => {
    const random = seededRandom(seed);
    const pair = (length: number, variety: number, edits: number) => {
      const before = times(length, () => codeLine(random, variety));
      const after = edited(random, before, edits, () => codeLine(random, 3 * variety));
      return [before, after].map((lines) => lines.join('').slice(0, random.chance(0.1) ? -1 : 1e9));
    };
    const blankRuns = () => {
      const line = () => random.pick(['a\n', '\tb\n', '\n'.repeat(25), `${' '.repeat(210)}c\n`]);
      const before = times(30, line);
      return [before.join(''), edited(random, before, 2, line).join('')];
    };
    small = git.storePairs([
      ...times(900, () =>
        pair(
          random.below(random.pick([8, 60, 400])),
          random.pick([2, 20, 500]),
          1 + random.below(8),
        ),
      ),
      ...times(60, blankRuns),
    ]);
    // These cost enough for the search to take its short cuts.
    large = git.storePairs([pair(3000, 5, 400), pair(6000, 900, 500), pair(45000, 3000, 900)]);
  });

  test.each<[string, Options]>([
    ['--indent-heuristic', {}],
    ['--no-indent-heuristic', { indentHeuristic: false }],
    ['--patience', { algorithm: 'patience' }],
    ['--histogram', { algorithm: 'histogram' }],
    ['-U0', { context: 0 }],
    ['-U1 --inter-hunk-context=4', { context: 1, interHunkContext: 4 }],
    ['-U9', { context: 9 }],
  ])('%s', (flags, options) => {
    git.expectSame(small, `-p ${flags}`, { patch: true, ...options });
  });

  test.each(['myers', 'patience', 'histogram'] as const)('%s on large files', (algorithm) => {
    git.expectSame(large, `-p --diff-algorithm=${algorithm}`, { patch: true, algorithm });
  });

  test('minimal, where every line has a match', () => {
    // Before 2.50, Git's --minimal gave up on frequent lines amid unmatched ones.
    const random = seededRandom(seed);
    const pair = (length: number) => times(2, () => times(length, () => `${random.below(6)}\n`));
    const pairs = [pair(2500), ...times(40, () => pair(150))];
    const trees = git.storePairs(pairs.map((sides) => sides.map((lines) => lines.join(''))));
    git.expectSame(trees, '-p --minimal', { patch: true, algorithm: 'minimal' });
  });
});

describe('ignoring whitespace', () => {
  let trees: string[];

  beforeAll(() => {
    const random = seededRandom(seed);
    const space = () => random.pick(['', '', ' ', '  ', '\t', '\r', ' \r', '\f', '\v', '\xa0']);
    const line = () =>
      random.chance(0.4)
        ? random.pick(['\n', '\n', '\n', '\r\n', ' \n'])
        : `${space()}a${space()}${random.below(4)}${space()}\n`;
    const respace = (text: string) => (random.chance(0.1) ? text.replace(/[ \t\r]+/, space) : text);
    const pairs = times(600, () => {
      const before = times(random.below(50), line);
      const after = edited(random, before, random.below(3), line).map(respace);
      times(random.below(7), () => after.splice(random.below(after.length), 0, '\n'));
      const ending = () => random.pick(['', '', 'end', 'end\n', 'end\r\n', 'end ', '  ']);
      return [before.join('') + ending(), after.join('') + ending()];
    });
    trees = git.storePairs(pairs);
  });

  test.each<[string, Options]>([
    ['-w', { ignoreWhitespace: 'all' }],
    ['-b', { ignoreWhitespace: 'change' }],
    ['--ignore-space-at-eol', { ignoreWhitespace: 'at-eol' }],
    ['--ignore-cr-at-eol', { ignoreWhitespace: 'cr-at-eol' }],
    ['-w --patience', { ignoreWhitespace: 'all', algorithm: 'patience' }],
    ['-b --histogram', { ignoreWhitespace: 'change', algorithm: 'histogram' }],
    ['--ignore-blank-lines', { ignoreBlankLines: true }],
    ['--ignore-blank-lines -U0', { ignoreBlankLines: true, context: 0 }],
    ['--ignore-blank-lines -w', { ignoreBlankLines: true, ignoreWhitespace: 'all' }],
    [
      '--ignore-blank-lines -U2 --inter-hunk-context=3',
      { ignoreBlankLines: true, context: 2, interHunkContext: 3 },
    ],
  ])('%s', (flags, options) => {
    git.expectSame(trees, `-p --numstat ${flags}`, { patch: true, numstat: true, ...options });
  });
});

describe('the line table', () => {
  const text = fc
    .array(fc.constantFrom('a', 'b', '\n', '\n', '\0', '\x8a', 'a long line '.repeat(7)))
    .map((parts) => parts.join(''));

  test('gives equal ids to equal lines, and only to them', () => {
    fc.assert(
      fc.property(text, text, text, text, (head, one, other, tail) => {
        const table = new LineTable();
        const first = table.add(Buffer.from(head + one + tail, 'latin1'));
        const second = table.add(Buffer.from(head + other + tail, 'latin1'), first);
        const lines = [first, second].flatMap((it) => times(it.count, (line) => it.text(line)));
        const split = (whole: string) => whole.match(/[^\n]*\n|[^\n]+/g) ?? [];
        expect(lines).toEqual([...split(head + one + tail), ...split(head + other + tail)]);
        const ids = [...first.ids, ...second.ids];
        expect(ids.map((id) => ids.indexOf(id))).toEqual(lines.map((it) => lines.indexOf(it)));
      }),
      { numRuns: 1000 },
    );
  });

  test('takes a line of several megabytes', () => {
    const long = 'x'.repeat(5_000_000);
    const { edits } = diffLines(Buffer.from(`a\n${long}1\nb\n`), Buffer.from(`a\n${long}2\nb\n`));
    expect(edits).toEqual([{ oldStart: 1, oldEnd: 2, newStart: 1, newEnd: 2 }]);
  });
});
