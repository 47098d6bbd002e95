import { constant, either, option, readInteger, type OptionUse } from '../format/options';

/** A length for short ids: undefined in `length` leaves it to `core.abbrev`. */
export interface Abbreviation {
  length?: number;
}

export function readAbbreviation(use: OptionUse): Abbreviation {
  return use.value === undefined ? {} : { length: Math.max(readInteger(use), 4) };
}

export const abbrevOption = either(
  option('--abbrev[=<n>]', 'shorten ids, to at least this many digits', readAbbreviation),
  constant('--no-abbrev', 'do not shorten ids', false),
);
