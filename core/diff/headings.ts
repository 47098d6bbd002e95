import { trimBytesEnd, type ByteString } from '../format/bytes';
import { compilePattern, type PatternSyntax } from '../format/patterns/pattern';
import type { Lines } from './line-table';

/** The first rule that fits a line decides. The heading is its first group, or all it matched. */
export interface HeadingRule {
  pattern: RegExp;
  /** A line that fits is no heading. */
  skips?: boolean;
}

export const defaultHeadingRules: HeadingRule[] = [{ pattern: /^[A-Za-z_$].*/s }];

const longestHeading = 80;
/** Patterns may backtrack, so they see no more of a line than this. */
const longestLineExamined = 1024;

/** Reads `diff.<driver>.xfuncname`: a pattern on each line, with `!` before those that skip. */
export function parseHeadingRules(setting: ByteString, syntax: PatternSyntax): HeadingRule[] {
  return setting.split('\n').map((line) => {
    const skips = line.startsWith('!');
    return { pattern: compilePattern(line.slice(Number(skips)), { syntax }), skips };
  });
}

/** Gives the nearest heading above a line, or nothing. Asking from the top down is one pass. */
export function headingFinder(lines: Lines, rules: HeadingRule[]): (line: number) => ByteString {
  let searched = 0;
  let heading = '';
  return (line) => {
    if (line < searched) [searched, heading] = [0, ''];
    let found: ByteString | null = null;
    for (let at = line - 1; at >= searched && found === null; at--) {
      found = headingOf(lines, at, rules);
    }
    searched = line;
    return (heading = found ?? heading);
  };
}

export function headingOf(
  { data, starts }: Lines,
  line: number,
  rules: HeadingRule[],
): ByteString | null {
  const start = starts[line];
  let end = Math.min(starts[line + 1], start + longestLineExamined);
  if (data[end - 1] === 0x0a) end -= end - start > 1 && data[end - 2] === 0x0d ? 2 : 1;
  const text = data.toString('latin1', start, end);
  for (const { pattern, skips } of rules) {
    const match = pattern.exec(text);
    if (match) return skips ? null : trimBytesEnd((match[1] ?? match[0]).slice(0, longestHeading));
  }
  return null;
}
