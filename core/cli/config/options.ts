import { toDisplayText, type ByteString } from '../../format/bytes';
import type { ValueSelection } from '../../format/config/config-edit';
import { hasErrorCode, PlaitError } from '../../format/errors';
import {
  choice,
  constant,
  either,
  flag,
  option,
  text,
  type OptionValues,
} from '../../format/options';
import { patternMatcher } from '../../format/patterns/pattern';

const valueTypes = ['bool', 'int', 'bool-or-int', 'path'] as const;

export const placeOptions = {
  place: either(
    constant('--system', 'use the file for all users', 'system'),
    constant('--global', "use the user's file", 'global'),
    constant('--local', "use the repository's file", 'local'),
    constant('--worktree', "use this worktree's file", 'worktree'),
    option('-f, --file <file>', 'use this file', ({ value = '' }) => ({
      file: toDisplayText(value),
    })),
  ),
};

export const typeOptions = {
  type: either(
    choice(
      '-t, --[no-]type <type>',
      `check and print values as ${valueTypes.join(', ')}`,
      valueTypes,
    ),
    ...valueTypes.map((type) => constant(`--${type}`, `same as --type=${type}`, type)),
  ),
};

export const displayOptions = {
  ...typeOptions,
  usesNuls: flag('-z, --null', 'end each value with NUL'),
  nameOnly: flag('--name-only', 'print keys and no values'),
  showOrigin: flag('--show-origin', 'print the file that each value is from'),
  showScope: flag('--show-scope', 'print the scope of each value'),
  includes: flag('--[no-]includes', 'follow includes (the default, unless a file is chosen)'),
};

export const selectionOptions = {
  all: flag('--all', 'take every value of the key'),
  pattern: text('--[no-]value <pattern>', 'only values that match this; ! negates'),
  fixedValue: flag('--fixed-value', 'take the pattern as a whole value'),
};

export const getOptions = {
  regexp: flag('--regexp', 'take the name as a regular expression'),
  showNames: flag('--[no-]show-names', 'print keys too'),
  fallback: text('--default <value>', 'the value when there is none'),
};

export const setOptions = { append: flag('--append', 'add a value and replace none') };

export type ConfigOptions = OptionValues<
  typeof placeOptions &
    typeof displayOptions &
    typeof selectionOptions &
    typeof getOptions &
    typeof setOptions
>;

/** The documented exit statuses of `git config`. */
export const configStatus = {
  invalidKey: 1,
  incompleteKey: 2,
  badFile: 3,
  unwritable: 4,
  notOne: 5,
  badPattern: 6,
};

export function regularMatcher(pattern: ByteString): (text: ByteString) => boolean {
  try {
    return patternMatcher(pattern, { syntax: 'extended' });
  } catch (error) {
    if (!hasErrorCode(error, 'bad-argument')) throw error;
    throw new PlaitError(error.code, error.message, { status: configStatus.badPattern });
  }
}

export function selectionOf({ all, pattern, fixedValue }: ConfigOptions): ValueSelection {
  if (pattern === undefined) return { all };
  if (fixedValue) return { all, matches: (value) => value === pattern };
  const isNegated = pattern.startsWith('!');
  const fits = regularMatcher(isNegated ? pattern.slice(1) : pattern);
  return { all, matches: (value) => (value !== null && fits(value)) !== isNegated };
}
