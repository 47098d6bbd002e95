import { defaultHeadingRules, headingOf, type HeadingRule } from '../../diff/headings';
import type { Lines } from '../../diff/line-table';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { UsageError } from '../../format/options';
import { patternMatcher } from '../../format/patterns/pattern';
import { counted } from '../../format/text/plural';
import type { LineRange } from './file-ancestry';

/** The argument of `-L`, as git-blame(1) describes it. */

const pattern = String.raw`/(?:[^/\\]|\\.)*/`;
const byName = String.raw`:((?:[^:\\]|\\.)+)`;
const byEnds = String.raw`(\d+|${pattern})?(?:,([+-]?\d+|${pattern})?)?`;
const rangeSyntax = new RegExp(String.raw`^(\^?)(?:${byName}|${byEnds})`, 's');

/** Parts `<range>:<file>`, as `log -L` takes it. */
export function splitRangeAndPath(text: ByteString): [range: ByteString, path: ByteString] {
  const [range] = rangeSyntax.exec(text)!;
  if (text[range.length] === ':' && text.length > range.length + 1)
    return [range, text.slice(range.length + 1)];
  const message = `-L takes <start>,<end>:<file> or :<function>:<file>, not '${toDisplayText(text)}'.`;
  throw new PlaitError('bad-argument', message);
}

/** A pattern is sought from where the range before it ended. */
export function resolveRanges(
  texts: readonly ByteString[],
  lines: Lines,
  rules: HeadingRule[] = defaultHeadingRules,
): LineRange[] {
  let searchStart = 0;
  return texts.map((text) => {
    const range = resolveRange(text, lines, searchStart, rules);
    searchStart = range.end;
    return range;
  });
}

function resolveRange(text: ByteString, lines: Lines, after: number, rules: HeadingRule[]) {
  const [whole, fromTop, name, first, last] = rangeSyntax.exec(text)! as (string | undefined)[];
  const shown = `-L ${toDisplayText(text)}`;
  if (whole !== text)
    throw new UsageError(`${shown} is no range. Give <start>,<end> or :<function>.`);
  const refuse = (reason: string) => new PlaitError('bad-argument', `${shown}: ${reason}.`);
  const firstLine = (from: number, fits: (line: number) => boolean) => {
    for (let line = from; line < lines.count; line++) if (fits(line)) return line;
    return undefined;
  };
  const find = (source: ByteString, from: number, fits: (line: number) => boolean = () => true) => {
    const matches = patternMatcher(source, { syntax: 'basic' });
    const found = firstLine(from, (at) => fits(at) && matches(lines.text(at).replace(/\n$/, '')));
    if (found === undefined) throw refuse(`nothing matches from line ${from + 1} on`);
    return found;
  };
  const locate = (end: string, from: number) => {
    if (end[0] === '/') return find(end.slice(1, -1), from);
    if (Number(end) === 0) throw refuse('lines count from 1');
    return Number(end) - 1;
  };
  const from = fromTop ? 0 : after;
  if (name !== undefined) {
    const isHeading = (line: number) => headingOf(lines, line, rules) !== null;
    const start = find(name, from, isHeading);
    return { start, end: firstLine(start + 1, isHeading) ?? lines.count };
  }
  const one = first === undefined ? 0 : locate(first, from);
  let other = Math.max(lines.count - 1, one);
  if (last !== undefined && /^[+-]/.test(last)) {
    if (Number(last) === 0) throw refuse('the range is empty');
    other = Math.max(0, one + Number(last) - Math.sign(Number(last)));
  } else if (last !== undefined) other = locate(last, first === undefined ? 0 : one + 1);
  const start = Math.min(one, other);
  if (start >= lines.count) throw refuse(`the file has only ${counted(lines.count, 'line')}`);
  return { start, end: Math.min(Math.max(one, other) + 1, lines.count) };
}
