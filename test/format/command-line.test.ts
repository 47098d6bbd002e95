import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCommandLine } from '../../core/format/command-line';
import * as declare from '../../core/format/options';

const { choice, constant, counter, either, flag, inOrder, integer, list, shorthand, text } =
  declare;
const options = {
  quiet: flag('-q, --[no-]quiet', ''),
  verbose: counter('-v, --verbose', ''),
  messages: list('-m, --[no-]message <text>', ''),
  renames: text('-M, --find-renames[=<n>]', '', '50%'),
  count: integer('-<n>, -n, --max-count <n>', ''),
  mode: either(constant('--soft', '', 'soft'), choice('--mode <mode>', '', ['soft', 'hard'])),
  silent: shorthand('--silent', ['-q', '--soft']),
  not: inOrder('--not', ''),
};
const parse = (line: string, settings = {}) => parseCommandLine(options, line.split(' '), settings);

test.each([
  ['-qvv', { quiet: true, verbose: 2 }],
  ['-q --no-quiet', { quiet: false }],
  [
    '-qmone -m two --message=a=b --message --',
    { quiet: true, messages: ['one', 'two', 'a=b', '--'] },
  ],
  ['-m one --no-message --message=', { messages: [''] }],
  ['-M operand', { renames: '50%' }],
  ['-qM9q', { quiet: true, renames: '9q' }],
  ['--find-renames=3', { renames: '3' }],
  ['-12q', { count: 12, quiet: true }],
  ['-n -1', { count: -1 }],
  ['--soft --mode hard', { mode: 'hard' }],
  ['--mode=hard --silent --no-quiet', { mode: 'soft', quiet: false }],
])('reads %s', (line, expected) => {
  expect(parse(line).options).toEqual(expected);
});

test.each([
  ['--qui', 'Option --qui is not supported.'],
  ['-qx', 'Option -x (in -qx) is not supported.'],
  ['--no-verbose', 'Option --no-verbose is not supported.'],
  ['--quiet=1', 'Option --quiet takes no value.'],
  ['-m', 'Option -m needs a value.'],
  ['-n 1x', "Option -n takes a whole number, not '1x'."],
  ['--mode=mixed', "Option --mode takes one of soft, hard, not 'mixed'."],
])('refuses %s', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('keeps operands in order, on their side of the dashes', () => {
  expect(parse('a --not -q - --end-of-options -v -- -q --')).toMatchObject({
    options: { quiet: true },
    operands: ['a', '-', '-v', '-q', '--'],
    beforeDashes: ['a', '-', '-v'],
    afterDashes: ['-q', '--'],
    sequence: [{ operand: 'a' }, { key: 'not' }, { operand: '-' }, { operand: '-v' }],
  });
  expect(parse('a').afterDashes).toBeNull();
});

test('can leave the rest of the line to a subcommand', () => {
  expect(parse('-q run -v -- x', { stopAtOperand: true }).operands).toEqual([
    'run',
    '-v',
    '--',
    'x',
  ]);
});

test('refuses option sets that claim the same name', () => {
  expect(() => parseCommandLine({ ...options, quick: flag('-q', '') }, [])).toThrow('twice');
});

test('any line is read or is a usage error', () => {
  const piece = fc.constantFrom('-', '--', 'q', 'm', 'M', 'n', '3', '=', 'no-', 'quiet', 'silent');
  const argument = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.array(argument), (args) => {
      try {
        expect(args).toEqual(expect.arrayContaining(parseCommandLine(options, args).operands));
      } catch (error) {
        expect(error).toBeInstanceOf(declare.UsageError);
      }
    }),
  );
});
