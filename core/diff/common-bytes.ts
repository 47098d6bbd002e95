/** Calling the native comparison costs about as much as looking at this many bytes in a loop. */
const smallestBlock = 64;

/** How many bytes agree, going forward from the two positions. */
export function commonPrefixLength(a: Buffer, fromA: number, b: Buffer, fromB: number): number {
  const most = Math.min(a.length - fromA, b.length - fromB);
  let length = 0;
  for (let block = most; block >= smallestBlock; block = Math.min(block >> 1, most - length)) {
    if (blocksEqual(a, fromA + length, b, fromB + length, block)) length += block;
  }
  while (length < most && a[fromA + length] === b[fromB + length]) length++;
  return length;
}

/** How many bytes agree, going back from the ends, up to `most`. */
export function commonSuffixLength(a: Buffer, b: Buffer, most: number): number {
  let length = 0;
  for (let block = most; block >= smallestBlock; block = Math.min(block >> 1, most - length)) {
    const reach = length + block;
    if (blocksEqual(a, a.length - reach, b, b.length - reach, block)) length = reach;
  }
  while (length < most && a[a.length - length - 1] === b[b.length - length - 1]) length++;
  return length;
}

function blocksEqual(a: Buffer, fromA: number, b: Buffer, fromB: number, length: number): boolean {
  const last = length - 1;
  if (a[fromA + last] !== b[fromB + last]) return false;
  return a.compare(b, fromB, fromB + length, fromA, fromA + length) === 0;
}
