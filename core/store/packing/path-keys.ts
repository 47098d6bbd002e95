/**
 * Numbers that stand for an object's path when objects are sorted so that similar ones are neighbours.
 * They have 30 bits, which JavaScript stores without boxing.
 */

/** Orders names by their ending: the last three bytes, then a hash of the whole name. */
export function nameKeyOf(bytes: Uint8Array, start: number, end: number): number {
  let key = 0;
  for (let at = end - 1; at >= end - 3; at--) key = (key << 5) | (at >= start ? bytes[at] & 31 : 0);
  return (key << 15) | (pathKeyOf(0, bytes, start, end) & 0x7fff);
}

/** Tells apart files of the same name, given the key of their folder. */
export function pathKeyOf(
  folderKey: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  let hash = folderKey ^ 0x2f;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
