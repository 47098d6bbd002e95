import { constant, either, flag, inOrder, integer } from '../../format/options';
import type { OptionValues } from '../../format/options';

export const grepOptions = {
  pattern: inOrder('-e <pattern>', 'a pattern, even one that starts with a dash'),
  patternFile: inOrder('-f <file>', 'read patterns from a file'),
  and: inOrder('--and', 'both patterns must match a line'),
  or: inOrder('--or', 'either may'),
  not: inOrder('--not', 'the next must not'),
  allMatch: flag('--all-match', 'only files in which every alternative matches'),
  syntax: either(
    constant('-G, --basic-regexp', 'POSIX basic expressions', 'basic'),
    constant('-E, --extended-regexp', 'extended ones', 'extended'),
    constant('-P, --perl-regexp', "Perl's, in JavaScript's dialect", 'perl'),
    constant('-F, --fixed-strings', 'plain text', 'fixed'),
  ),
  ignoreCase: flag('-i, --ignore-case', 'ignore case'),
  wholeWords: flag('-w, --word-regexp', 'only whole words'),
  invert: flag('-v, --invert-match', 'the lines that do not match'),
  cached: flag('--cached', 'search the index'),
  untracked: flag('--untracked', 'untracked files too'),
  excludeStandard: flag('--[no-]exclude-standard', 'with --untracked, skip ignored files'),
  maxDepth: either(
    integer('--max-depth <depth>', 'go no deeper than this'),
    constant('-r, --recursive', 'go into folders', -1),
    constant('--no-recursive', 'do not', 0),
  ),
  binary: either(
    constant('-a, --text', 'treat binary files as text', 'text'),
    constant('-I', 'skip them', 'skip'),
  ),
  report: either(
    constant('-l, --files-with-matches, --name-only', 'only the names of files', 'matching'),
    constant('-L, --files-without-match', 'of those without a match', 'others'),
  ),
  count: flag('-c, --count', 'how many lines match in each file'),
  quiet: flag('-q, --quiet', 'print nothing'),
  maxCount: integer('-m, --max-count <n>', 'at most this many lines of each file'),
  onlyMatching: flag('-o, --only-matching', 'only the parts that match'),
  lineNumber: flag('-n, --[no-]line-number', 'with line numbers'),
  column: flag('--[no-]column', 'with the column of the first match'),
  showNames: either(constant('-H', 'with file names', true), constant('-h', 'without', false)),
  fullName: flag('--full-name', 'print paths from the top'),
  nulTerminated: flag('-z, --null', 'end names with NUL, and do not quote them'),
  heading: flag('--heading', 'name each file once, above its lines'),
  breaks: flag('--break', 'an empty line between files'),
  context: integer('-<n>, -C, --context <n>', 'lines of context'),
  before: integer('-B, --before-context <n>', 'before each match'),
  after: integer('-A, --after-context <n>', 'after it'),
  showFunction: flag('-p, --show-function', 'the heading of the function'),
  wholeFunction: flag('-W, --function-context', 'the whole function'),
  noColour: flag('--no-color', 'accepted; there is no colour'),
  threads: integer('--threads <n>', 'accepted; one thread searches'),
};

export type GrepValues = OptionValues<typeof grepOptions>;
