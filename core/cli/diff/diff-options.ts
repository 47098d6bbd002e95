import { parseDiffAlgorithm } from '../../diff/drivers';
import type { OutputOptions, StatOptions } from '../../diff/output';
import type { RenameOptions } from '../../diff/renames';
import { parseStatusFilter } from '../../diff/status-filter';
import { parseSimilarity } from '../../diff/threshold';
import {
  badOptionValue,
  choice,
  constant,
  either,
  flag,
  integer,
  option,
  readInteger,
  text,
  type OptionUse,
} from '../../format/options';
import { pickaxeOptions } from './pickaxe-options';

/** Formats add up, until `-s` clears them. */
function format(
  spelling: string,
  help: string,
  add: OutputOptions | ((use: OptionUse, stat?: StatOptions) => OutputOptions),
) {
  return option<OutputOptions>(spelling, help, (use, formats) => ({
    ...formats,
    ...(typeof add === 'function' ? add(use, formats?.stat) : add),
  }));
}

function readCount(use: OptionUse): number {
  const count = readInteger(use);
  if (count < 0) throw badOptionValue(use, 'a number that is not negative');
  return count;
}

function statLimit(spelling: string, help: string, field: keyof StatOptions) {
  return format(spelling, help, (use, stat) => ({ stat: { ...stat, [field]: readCount(use) } }));
}

function readStat(use: OptionUse, stat?: StatOptions): OutputOptions {
  const numbers = use.value?.split(',').map((value) => readCount({ ...use, value: value || '0' }));
  const [width = stat?.width, nameWidth = stat?.nameWidth, count = stat?.count] = numbers ?? [];
  return { stat: { ...stat, width, nameWidth, count } };
}

function readSimilarity(use: OptionUse): number | undefined {
  if (use.value === undefined) return undefined;
  const share = parseSimilarity(use.value);
  if (share === null) throw badOptionValue(use, 'a similarity such as 90%');
  return share || undefined;
}

type Renames = Pick<RenameOptions, 'find' | 'threshold'> | false;

/** What every command that prints a diff takes. */
export const diffOptions = {
  formats: either(
    format('-p, -u, --patch', 'print a patch', { patch: true }),
    format('-U, --unified[=<n>]', 'print a patch with this many lines of context', (use) =>
      use.value === undefined ? { patch: true } : { patch: true, context: readCount(use) },
    ),
    format('--binary', 'print a patch that holds binary files too', { patch: true, binary: true }),
    format('--raw', 'list modes, ids, statuses and names', { list: 'raw' }),
    format('--stat[=<width>[,<name-width>[,<count>]]]', 'chart the lines changed', readStat),
    statLimit('--stat-width <n>', 'columns for the chart', 'width'),
    statLimit('--stat-name-width <n>', 'columns for its names', 'nameWidth'),
    statLimit('--stat-graph-width <n>', 'columns for its bars', 'graphWidth'),
    statLimit('--stat-count <n>', 'files in it', 'count'),
    format('--compact-summary', 'the chart, noting new files and modes', (_, stat) => ({
      stat: { ...stat, compactSummary: true },
    })),
    format('--numstat', 'count the lines changed in each file', { numstat: true }),
    format('--shortstat', 'count the lines changed in all', { shortstat: true }),
    format('--summary', 'list new, deleted and moved files, and changed modes', { summary: true }),
    option<OutputOptions>('-s, --no-patch', 'print no diff', (_, formats) => ({
      context: formats?.context,
    })),
  ),
  names: either(
    constant('--name-only', 'list only the names', 'name-only'),
    constant('--name-status', 'list only statuses and names', 'name-status'),
  ),
  nulTerminated: flag('-z', 'end records with NUL, and do not quote names'),
  fullIndex: flag('--full-index', 'full ids in patches'),
  oldPrefix: text('--src-prefix <prefix>', 'in place of a/'),
  newPrefix: text('--dst-prefix <prefix>', 'in place of b/'),
  prefixes: either(
    constant('--no-prefix', 'neither a/ nor b/', 'none'),
    constant('--default-prefix', 'a/ and b/, whatever is configured', 'default'),
  ),
  renames: either(
    option<Renames>('-M, --find-renames[=<similarity>]', 'detect renames', (use) => ({
      find: 'renames',
      threshold: readSimilarity(use),
    })),
    option<Renames>(
      '-C, --find-copies[=<similarity>]',
      'and copies; twice, from any file',
      (use, before) => ({
        find: before && before.find !== 'renames' ? 'copies-harder' : 'copies',
        threshold: readSimilarity(use),
      }),
    ),
    constant('--no-renames', 'detect neither', false),
  ),
  copiesHarder: flag('--find-copies-harder', 'detect copies from any file'),
  renameLimit: integer('-l <n>', 'the most files to search for renames'),
  statusFilter: option('--diff-filter <letters>', 'only these kinds of change', ({ value = '' }) =>
    parseStatusFilter(value),
  ),
  ...pickaxeOptions,
  isReversed: flag('-R', 'swap the two sides'),
  recursive: flag('-r', 'go into folders'),
  showTrees: flag('-t', 'and list the folders too'),
  algorithm: either(
    constant('--minimal', 'find the smallest diff', 'minimal'),
    constant('--patience', 'use the patience algorithm', 'patience'),
    constant('--histogram', 'use the histogram algorithm', 'histogram'),
    option('--diff-algorithm <name>', 'myers, or one of those', ({ value = '' }) =>
      parseDiffAlgorithm(value),
    ),
  ),
  indentHeuristic: flag('--[no-]indent-heuristic', 'place hunks by indentation'),
  interHunkContext: option('--inter-hunk-context <n>', 'join hunks this far apart', readCount),
  ignoreAllSpace: flag('-w, --ignore-all-space', 'ignore whitespace'),
  ignoreSpaceChange: flag('-b, --ignore-space-change', 'ignore the amount of whitespace'),
  ignoreSpaceAtEol: flag('--ignore-space-at-eol', 'ignore whitespace at the ends of lines'),
  ignoreCrAtEol: flag('--ignore-cr-at-eol', 'ignore carriage returns at the ends of lines'),
  ignoreBlankLines: flag('--ignore-blank-lines', 'ignore changes of only blank lines'),
  text: flag('-a, --text', 'treat every file as text'),
  combinedAllPaths: flag('--combined-all-paths', "name a merge's files in each parent"),
  plain: either(
    flag('--no-color, --no-ext-diff, --no-textconv', 'accepted; none of these is ever used'),
    choice('--color <when>', 'accepted if never or auto', ['never', 'auto']),
  ),
};

/** For commands whose status tells whether there is a difference. */
export const diffStatusOptions = {
  exitCode: flag('--exit-code', 'exit with 1 if there are differences'),
  quiet: flag('--quiet', 'the same, printing nothing'),
};
