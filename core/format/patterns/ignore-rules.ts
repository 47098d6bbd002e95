import type { ByteString } from '../bytes';
import { baseName } from '../path';
import { PathPattern, patternLines } from './path-pattern';

export interface IgnoreRule {
  /** The file it is in, as `check-ignore` names it. */
  source: ByteString;
  line: number;
  /** As written, with any `!`. */
  text: ByteString;
  isNegated: boolean;
  pattern: PathPattern;
}

function withoutTrailingSpaces(line: ByteString): ByteString {
  let end = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '\\') end = ++at + 1;
    else if (line[at] !== ' ') end = at + 1;
  }
  return line.slice(0, end);
}

/** `base` is the folder that the rules apply in: empty, or ending in a slash. */
export function parseIgnoreRules(
  data: Buffer,
  source: ByteString,
  base: ByteString,
  ignoreCase: boolean,
): IgnoreRule[] {
  return patternLines(data).flatMap((line, at) => {
    const text = withoutTrailingSpaces(line);
    if (text === '' || text.startsWith('#')) return [];
    const isNegated = text.startsWith('!');
    const pattern = new PathPattern(isNegated ? text.slice(1) : text, base, ignoreCase);
    return { source, line: at + 1, text, isNegated, pattern };
  });
}

export function lastMatchingRule(
  rules: readonly IgnoreRule[],
  path: ByteString,
  isFolder: boolean,
): IgnoreRule | null {
  const name = baseName(path);
  for (let at = rules.length - 1; at >= 0; at--) {
    if (rules[at].pattern.matches(path, name, isFolder)) return rules[at];
  }
  return null;
}

/** A line for the top `.gitignore` that matches this path and no other. */
export function ignoreLineFor(path: ByteString): ByteString {
  return `/${path.replace(/[*?[\\]| $/g, '\\$&').replace(/[\r\n]/g, '?')}`;
}
