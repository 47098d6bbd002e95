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

/** Ids that share their first byte. */
export interface SortedIds {
  bytes: Uint8Array;
  /** Where the first id starts, and the distance from one to the next. */
  start: number;
  stride: number;
  count: number;
}

const maxGuesses = 8;

/** From 0 to 1, among all ids with the same first byte. */
function placeOf(bytes: Uint8Array, start: number): number {
  return ((bytes[start + 1] << 16) | (bytes[start + 2] << 8) | bytes[start + 3]) / 2 ** 24;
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
  // Ids are spread evenly, so their next bytes say where to look, with fewer cache misses than halving.
  const wanted = placeOf(id, idStart) * count;
  let guess = wanted;
  for (let probes = 0; low < high; probes++) {
    const middle =
      probes < maxGuesses
        ? Math.max(low, Math.min(Math.round(guess), high - 1))
        : (low + high) >>> 1;
    guess = middle + wanted - placeOf(bytes, start + middle * stride) * count;
    const order = compareRawIds(bytes, start + middle * stride, id, idStart, idLength);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}
