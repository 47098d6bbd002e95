import { UsageError } from '../../format/options';
import type { LinePattern } from '../../operations/browsing/line-search';

export type Token = { pattern: string } | '--and' | '--or' | '--not' | '(' | ')';

/** Patterns joined by `--and`, `--or` and `--not`. */
export interface Expression {
  /** Whether a line fits, for each of the alternatives at the top. */
  alternatives: ((line: string) => boolean)[];
  /** Those that are not negated, whose matches can be shown. */
  sought: LinePattern[];
  /** Set where there is one pattern and nothing else. */
  only?: LinePattern;
}

type Test = Expression['alternatives'][number];

export function parseExpression(
  tokens: readonly Token[],
  compile: (pattern: string) => LinePattern,
): Expression {
  const sought: LinePattern[] = [];
  let at = 0;
  const take = (token: Token) => tokens[at] === token && ++at > 0;
  const readTerm = (isNegated: boolean): Test => {
    if (take('--not')) {
      const term = readTerm(!isNegated);
      return (line) => !term(line);
    }
    if (take('(')) {
      const alternatives = readAlternatives(isNegated);
      if (!take(')')) throw new UsageError('A ( among the patterns is not closed.');
      return (line) => alternatives.some((fits) => fits(line));
    }
    const token = tokens.at(at++);
    if (typeof token !== 'object')
      throw new UsageError(`A pattern is missing ${token ? `before ${token}` : 'at the end'}.`);
    const pattern = compile(token.pattern);
    if (!isNegated) sought.push(pattern);
    return (line) => pattern.find(line) !== null;
  };
  const readAlternatives = (isNegated: boolean): Test[] => {
    const alternatives: Test[] = [];
    do {
      const terms = [readTerm(isNegated)];
      while (take('--and')) terms.push(readTerm(isNegated));
      alternatives.push((line) => terms.every((fits) => fits(line)));
    } while (take('--or') || (at < tokens.length && tokens[at] !== ')'));
    return alternatives;
  };
  const alternatives = readAlternatives(false);
  if (at < tokens.length) throw new UsageError('A ) among the patterns was never opened.');
  return { alternatives, sought, only: tokens.length === 1 ? sought[0] : undefined };
}
