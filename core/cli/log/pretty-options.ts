import { constant, either, flag, integer, shorthand, text } from '../../format/options';
import type { OptionValues } from '../../format/options';
import type { PrintOptions } from '../../history/pretty/printer';
import { abbrevOption } from '../abbrev-option';

/** How commits are printed, in `log`, `show`, `rev-list` and `diff-tree`. */
export const prettyOptions = {
  pretty: either(
    text('--pretty[=<format>]', 'oneline, short, medium, full, fuller, reference or raw', 'medium'),
    text('--format <format>', 'one of those, or text with %placeholders'),
  ),
  oneline: shorthand('--oneline', ['--pretty=oneline', '--abbrev-commit']),
  abbrevCommit: flag('--[no-]abbrev-commit', "shorten each commit's id"),
  abbrev: abbrevOption,
  dateStyle: either(
    text('--date <style>', 'iso, iso-strict, rfc, short, raw, unix, relative, human, format:...'),
    constant('--relative-date', 'same as --date=relative', 'relative'),
  ),
  showParents: flag('--parents', "print each commit's parents"),
  tabWidth: either(
    integer('--expand-tabs[=<n>]', 'turn tabs in messages into spaces', 8),
    constant('--no-expand-tabs', 'keep them', 0),
  ),
};

export function printOptionsOf(values: OptionValues<typeof prettyOptions>): PrintOptions {
  const { abbrev, abbrevCommit, dateStyle, showParents, tabWidth } = values;
  const length = abbrev === false ? Infinity : abbrev?.length;
  return { abbrev: length, abbrevCommit, dateStyle, showParents, tabWidth };
}
