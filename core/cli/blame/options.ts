import { constant, either, flag, integer, list, option } from '../../format/options';
import { readInteger, text, type OptionValues } from '../../format/options';
import { usualWeights, type BlameOptions } from '../../history/lines/blame';
import { abbrevOption } from '../abbrev-option';

export const blameOptions = {
  ranges: list('-L <range>', 'only these lines: <start>,<end> or :<function>'),
  ignoreWhitespace: flag('-w', 'ignore whitespace'),
  moves: integer('-M[<n>]', 'follow lines moved within the file', usualWeights.moves),
  copies: option<NonNullable<BlameOptions['copies']>>(
    '-C[<n>]',
    'and lines from other files; repeat it to look harder',
    (use, previous) => ({
      weight: use.value ? readInteger(use) : (previous?.weight ?? usualWeights.copies),
      effort: (previous?.effort ?? 0) + 1,
    }),
  ),
  ignoredRevisions: list('--ignore-rev <revision>', 'see through this commit'),
  ignoreFiles: list('--ignore-revs-file <file>', 'and through those listed in this file'),
  firstParent: flag('--first-parent', 'follow only the first parent of a merge'),
  since: text('--since, --after <date>', 'stop at older commits'),
  contents: text('--contents <file>', "blame this file's text; - is standard input"),
  algorithm: either(
    constant('--minimal', 'spend time on the smallest diff', 'minimal'),
    text('--diff-algorithm <name>', 'myers, minimal, patience or histogram'),
  ),
  indentHeuristic: flag('--[no-]indent-heuristic', 'place changes by indentation'),
  format: either(
    constant('-p, --porcelain', 'for programs', 'porcelain'),
    constant('--line-porcelain', 'the same, with details on every line', 'line-porcelain'),
    constant('--incremental', 'for programs, as answers are found', 'incremental'),
  ),
  annotate: flag('-c', 'in the layout of annotate'),
  blankBoundary: flag('-b', 'leave out the ids of boundary commits'),
  root: flag('--[no-]root', 'do not treat root commits as boundaries'),
  longIds: flag('-l', 'whole ids'),
  abbrev: abbrevOption,
  rawTime: flag('-t', 'dates as seconds'),
  date: text('--date <format>', 'the style of dates'),
  showName: flag('-f, --show-name', "the file's name in each commit"),
  showNumber: flag('-n, --show-number', "the line's number in each commit"),
  noAuthor: flag('-s', 'no author and date'),
  showEmail: flag('-e, --[no-]show-email', 'e-mail addresses in place of names'),
  noProgress: flag('--no-progress', 'accepted; progress is never shown'),
};

export type BlameValues = OptionValues<typeof blameOptions>;
