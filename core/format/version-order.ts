import { compareBytes, type ByteString } from './bytes';

const isDigit = (character = '') => character >= '0' && character <= '9';

/** Which suffix covers or touches position `at`: the one that starts first, then the longest. */
function suffixAround(name: ByteString, at: number, suffixes: readonly ByteString[]): number {
  let best = { rank: suffixes.length, start: Infinity, length: 0 };
  suffixes.forEach((suffix, rank) => {
    const { length } = suffix;
    const start = name.indexOf(suffix, Math.max(0, at - length));
    if (start < 0 || start > at) return;
    if (start < best.start || (start === best.start && length > best.length)) {
      best = { rank, start, length };
    }
  });
  return best.rank;
}

function endOfDigits(text: ByteString, from: number): number {
  while (isDigit(text[from])) from++;
  return from;
}

/**
 * The order of strverscmp(3): runs of digits count as numbers, and as fractions if they start with
 * a zero. Names with one of `suffixes`, such as `-rc`, come before the release, in the order listed.
 */
export function compareVersions(
  a: ByteString,
  b: ByteString,
  suffixes: readonly ByteString[] = [],
) {
  if (a === b) return 0;
  let at = 0;
  while (a[at] === b[at]) at++;
  const bySuffix = suffixes.length && suffixAround(a, at, suffixes) - suffixAround(b, at, suffixes);
  if (bySuffix) return bySuffix;
  let start = at;
  while (isDigit(a[start - 1])) start--;
  if (!isDigit(a[start]) || !isDigit(b[start])) return compareBytes(a, b);
  if (a[start] !== '0' && b[start] !== '0') {
    return endOfDigits(a, at) - endOfDigits(b, at) || compareBytes(a, b);
  }
  const sharesOnlyZeros = /^0+$/.test(a.slice(start, at));
  return (sharesOnlyZeros && +isDigit(b[at]) - +isDigit(a[at])) || compareBytes(a, b);
}
