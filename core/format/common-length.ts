export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** How many bytes agree from these positions on, up to `most`, which both must have left. */
export function commonLength(a: DataView, aAt: number, b: DataView, bAt: number, most: number) {
  let length = 0;
  while (
    length + 8 <= most &&
    a.getInt32(aAt + length, true) === b.getInt32(bAt + length, true) &&
    a.getInt32(aAt + length + 4, true) === b.getInt32(bAt + length + 4, true)
  ) {
    length += 8;
  }
  while (length < most && a.getUint8(aAt + length) === b.getUint8(bAt + length)) length++;
  return length;
}
