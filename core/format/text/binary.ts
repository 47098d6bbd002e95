/** Git's test: a NUL near the start. Kept apart from text.ts, whose encoding tables are large. */
export function isBinary(data: Uint8Array): boolean {
  return data.subarray(0, 8000).includes(0);
}
