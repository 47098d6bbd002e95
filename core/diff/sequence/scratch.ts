/** Working memory that one comparison after another uses, sparing a long walk much collecting. */
const memory = new Int32Array(1 << 18);
let used = 0;

/** Ends the life of all that `scratch` has given. */
export function releaseScratch(): void {
  used = 0;
}

/** All zero. */
export function scratch(length: number): Int32Array {
  if (used + length > memory.length) return new Int32Array(length);
  return memory.subarray(used, (used += length)).fill(0);
}
