import type { Step, Surroundings } from './changes';

/** A record can be intact and still not ours, so its form is checked before it is believed. */

type Check = (value: unknown) => boolean;

const isText = (value: unknown): value is string => typeof value === 'string';
const isState: Check = (value) => value === null || isText(value);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;
const listOf = (check: Check) => (value: unknown) => Array.isArray(value) && value.every(check);
const matching = (pattern: RegExp) => (value: unknown) => isText(value) && pattern.test(value);

/** The fields of an object, or by position those of a tuple. */
function having(checks: Record<string, Check> | Check[]): Check {
  const fields = Object.entries(checks);
  return (value) => isRecord(value) && fields.every(([name, check]) => check(value[name]));
}

const isArea = matching(/^(ref|log|index|resolved|config|work|git|at:[^\0]+)$/);
const isChange = having([isArea, matching(/^[^\0]*$/), isState, isState]);

const isSurroundings = having({
  head: having({ branch: isState, id: isState }),
  inProgress: listOf(isText),
  checkouts: (value) => isRecord(value) && Object.values(value).every(isState),
} satisfies Record<keyof Surroundings, Check>);

export const isStep = having({
  origin: isText,
  before: isSurroundings,
  after: isSurroundings,
  changes: listOf((value) => Array.isArray(value) && isChange(value)),
} satisfies Record<keyof Step, Check>);

export const isSummary = having({
  title: isText,
  time: Number.isSafeInteger,
  outcome: matching(/^(finished|failed|killed|unkept)$/),
  touched: having({ names: listOf(isText), total: Number.isSafeInteger }),
});
