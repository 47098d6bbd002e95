import { toDisplayText, type ByteString } from './bytes';
import { PlaitError } from './errors';

/** A command line that cannot be understood, as opposed to a request that cannot be met. */
export class UsageError extends PlaitError {
  constructor(message: string, code: 'bad-argument' | 'unsupported-option' = 'bad-argument') {
    super(code, message);
  }
}

/** One use of an option on a command line. */
export interface OptionUse {
  /** As typed, such as `-m` or `--no-abbrev`. */
  name: string;
  value: ByteString | undefined;
  negated: boolean;
}

export interface OptionForm<Value> {
  /**
   * Names, then the value, as the usage text shows them: `-q, --[no-]quiet`, `-m, --message <text>`,
   * `-M, --find-renames[=<n>]` (optional, so it must be attached), `-<n>, -n <n>` (as in `-3`).
   */
  spelling: string;
  help: string;
  read(use: OptionUse, previous: Value | undefined): Value | undefined;
  /** Also listed among the operands, for options whose position matters. */
  inOrder?: boolean;
  /** Parsed in place of this option. */
  expansion?: string[];
}

/** The ways to set one value. The last one used wins. */
export type Option<Value> = readonly OptionForm<Value>[];

/** Sets compose by spreading: `{ ...diffOptions, cached: flag(...) }`. */
export type OptionSet = Record<string, Option<unknown>>;

type ValueOf<Declared> = Declared extends Option<infer Value> ? Value : never;

/** An option that was not given is undefined, so that `options.x ?? config` reads naturally. */
export type OptionValues<Options extends OptionSet> = {
  [Key in keyof Options]?: ValueOf<Options[Key]>;
};

/** An option with a reader of its own. Its `--no-` form, if spelled, unsets it. */
export function option<Value>(
  spelling: string,
  help: string,
  read: (use: OptionUse, previous: Value | undefined) => Value,
): Option<Value> {
  return [
    { spelling, help, read: (use, previous) => (use.negated ? undefined : read(use, previous)) },
  ];
}

/** True, or false in its `--no-` form. */
export function flag(spelling: string, help: string): Option<boolean> {
  return [{ spelling, help, read: ({ negated }) => !negated }];
}

/** How many times it was given. */
export function counter(spelling: string, help: string): Option<number> {
  return option<number>(spelling, help, (_, count = 0) => count + 1);
}

/** A fixed value; several are joined with `either`. */
export function constant<const Value>(spelling: string, help: string, value: Value): Option<Value> {
  return option(spelling, help, () => value);
}

export function text(spelling: string, help: string, whenBare = ''): Option<ByteString> {
  return option(spelling, help, ({ value }) => value ?? whenBare);
}

/** The values of every use. */
export function list(spelling: string, help: string): Option<ByteString[]> {
  return option<ByteString[]>(spelling, help, ({ value = '' }, values = []) => [...values, value]);
}

export function integer(spelling: string, help: string, whenBare = 0): Option<number> {
  return option(spelling, help, (use) => (use.value === undefined ? whenBare : readInteger(use)));
}

export function choice<const Word extends string>(
  spelling: string,
  help: string,
  words: readonly Word[],
  whenBare: NoInfer<Word> = words[0],
): Option<Word> {
  return option(spelling, help, (use) => {
    const word = words.find((candidate) => candidate === (use.value ?? whenBare));
    if (word === undefined) throw badOptionValue(use, `one of ${words.join(', ')}`);
    return word;
  });
}

/** Options that set the same value, such as `--soft`, `--mixed` and `--hard`. */
export function either<Options extends Option<unknown>[]>(
  ...options: Options
): Option<ValueOf<Options[number]>> {
  return options.flat() as Option<ValueOf<Options[number]>>;
}

/** Stands for other options, as `--oneline` does. */
export function shorthand(spelling: string, expansion: string[]): Option<never> {
  return [{ spelling, help: `same as ${expansion.join(' ')}`, expansion, read: () => undefined }];
}

/** Keeps its place among the operands, as `--not` must. */
export function inOrder(spelling: string, help: string): Option<boolean> {
  return [{ ...flag(spelling, help)[0], inOrder: true }];
}

export function readInteger(use: OptionUse): number {
  if (!/^[+-]?\d{1,15}$/.test(use.value ?? '')) throw badOptionValue(use, 'a whole number');
  return Number(use.value);
}

export function badOptionValue({ name, value = '' }: OptionUse, expected: string): UsageError {
  return new UsageError(`Option ${name} takes ${expected}, not '${toDisplayText(value)}'.`);
}
