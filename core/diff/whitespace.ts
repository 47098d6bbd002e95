import { isAsciiSpace } from '../format/bytes';

/** `-w`, `-b`, `--ignore-space-at-eol` and `--ignore-cr-at-eol`. Each includes those after it. */
export type IgnoredWhitespace = 'all' | 'change' | 'at-eol' | 'cr-at-eol';

const newline = 0x0a;

/** The same lines without what is ignored, each ending in a newline. */
export function withoutIgnoredWhitespace(data: Buffer, ignored: IgnoredWhitespace): Buffer {
  const result = Buffer.allocUnsafe(data.length + 1);
  const keepsInner = ignored === 'at-eol' || ignored === 'cr-at-eol';
  let length = 0;
  for (let start = 0, lineEnd = 0; start < data.length; start = ++lineEnd) {
    while (lineEnd < data.length && data[lineEnd] !== newline) lineEnd++;
    const end = significantEnd(data, start, lineEnd, ignored);
    for (let at = start; at < end; at++) {
      if (keepsInner || !isAsciiSpace(data[at])) result[length++] = data[at];
      else if (ignored === 'change' && !isAsciiSpace(data[at + 1])) result[length++] = 0x20;
    }
    result[length++] = newline;
  }
  return result.subarray(0, length);
}

function significantEnd(data: Buffer, start: number, end: number, ignored: IgnoredWhitespace) {
  if (ignored === 'cr-at-eol') {
    return end > start && end < data.length && data[end - 1] === 0x0d ? end - 1 : end;
  }
  while (end > start && isAsciiSpace(data[end - 1])) end--;
  return end;
}
