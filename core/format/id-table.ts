/** Raw ids side by side in a byte array, as pack indexes, commit-graphs and our tables hold them. */

export function compareRawIds(
  a: Uint8Array,
  aStart: number,
  b: Uint8Array,
  bStart: number,
  idLength: number,
): number {
  for (let at = 0; at < idLength; at++) {
    const difference = a[aStart + at] - b[bStart + at];
    if (difference !== 0) return difference;
  }
  return 0;
}

export interface SortedIds {
  bytes: Uint8Array;
  /** Where the first id starts, and the distance from one to the next. */
  start: number;
  stride: number;
  count: number;
}

/** The position of an id, or the complement (`~`) of where it would go. */
export function searchSortedIds(
  { bytes, start, stride, count }: SortedIds,
  id: Uint8Array,
  idStart: number,
  idLength: number,
): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareRawIds(bytes, start + middle * stride, id, idStart, idLength);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}
