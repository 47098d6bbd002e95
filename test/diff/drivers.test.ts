import { describe, expect, test } from 'vitest';
import { headingFinder } from '../../core/diff/headings';
import { languages } from '../../core/diff/languages';
import { LineTable } from '../../core/diff/line-table';
import { headingSamples } from './heading-samples';
import { times, Trees } from './support';

/** Two texts that differ below each of the lines, so that each may head a hunk. */
function changedBelowEach(lines: string[]) {
  return times(2, (side) => lines.map((line, at) => `${line}\n~~${side} ${at}~~\n`).join(''));
}

function repositoryWith(attributes: string, config: Record<string, string> = {}) {
  const git = Trees.create();
  git.write({ '.gitattributes': attributes });
  for (const [key, value] of Object.entries(config)) git.git('config', key, value);
  return git;
}

function expectSameHeadings(git: Trees, lines: string[], extension = '') {
  const trees = git.storePairs([changedBelowEach(lines)], extension);
  git.expectSame(trees, '-p -U0', { patch: true, context: 0 });
}

describe('built-in drivers', () => {
  const names = Object.keys(headingSamples);
  const git = repositoryWith(names.map((name) => `*.${name} diff=${name}\n`).join(''));

  test.each(names)('%s', (name) => {
    expectSameHeadings(git, headingSamples[name].split('\n'), `.${name}`);
  });

  test.each([
    ['swift', '  @MainActor public func load() {', '@MainActor public func load() {'],
    ['swift', 'extension Basket: Codable {', 'extension Basket: Codable {'],
    ['swift', '  let function = 1', ''],
    ['scheme', '(defun square (x)', '(defun square (x)'],
    ['scheme', '    (defun deep (x)', ''],
  ])('%s, newer than the Git that judges: %s', (name, line, heading) => {
    const lines = new LineTable().add(Buffer.from(line));
    expect(headingFinder(lines, languages.get(name)!())(1)).toBe(heading);
  });
});

test('long headings are cut, and never within a character', () => {
  const lines = [
    'a'.repeat(200),
    `${'b'.repeat(78)}  c`,
    `${'c'.repeat(79)}\xc3\xa9`,
    `${'d'.repeat(78)}\xc3\xa9`,
    'latin \xe9 one',
    'e'.repeat(100_000),
  ];
  expectSameHeadings(Trees.create(), lines);
});

describe('configured drivers', () => {
  const lines = ['== One', '=== Two  ', '== skip me', 'plain', '  (sub) Three', '== Crlf\r'];

  test.each([
    ['xfuncname', '^=+ .*$'],
    ['xfuncname', '!skip\n^=+ ([[:alpha:]]+)\n\\(sub\\)'],
    ['funcname', '^=\\{2\\} \\(.*\\)'],
  ])('%s = %j', (name, value) => {
    expectSameHeadings(repositoryWith('* diff=cpp', { [`diff.cpp.${name}`]: value }), lines);
  });

  test('a broken pattern names its setting', () => {
    const git = repositoryWith('* diff=own', { 'diff.own.xfuncname': '(open' });
    const trees = git.storePairs([['a\n', 'b\n']]);
    expect(() => git.ours(trees, { patch: true })).toThrow(/not closed.*diff\.own\.xfuncname/);
  });

  test("a driver's algorithm beats the configured one, and gives way to a flag", () => {
    const git = repositoryWith('* diff=own', { 'diff.own.algorithm': 'Patience' });
    const trees = git.storePairs([['only\nx\nx\nx\n', 'x\nx\nx\nonly\n']]);
    const [myers, patience] = ['myers', 'patience'].map((name) =>
      git.theirs(trees, `-p --diff-algorithm=${name}`),
    );
    expect(myers).not.toBe(patience);
    expect(git.ours(trees, { patch: true, defaultAlgorithm: 'myers' })).toBe(patience);
    expect(git.ours(trees, { patch: true, algorithm: 'myers' })).toBe(myers);
  });
});

test('attributes say what is binary', () => {
  const git = repositoryWith(
    'unset -diff\nmacro binary\nset diff\nyes diff=yes\nno diff=no\nlink -diff',
    {
      'diff.yes.binary': 'true',
      'diff.no.binary': 'false',
    },
  );
  const snapshots = times(2, (side) => ({
    link: ['120000', `to ${side}`] as [string, string],
    macro: `${side}\n`,
    no: `\0${side}\n`,
    set: `\0${side}\n`,
    unset: `${side}\n`,
    yes: `${side}\n`,
    'nul too late': `${'x\n'.repeat(4000)}\0${side}\n`,
  }));
  git.expectSame(git.store(...snapshots), '-p --stat', { patch: true, stat: {} });
});
