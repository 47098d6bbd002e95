/** Row n holds the remainder of each byte followed by n zero bytes, to take four bytes a step. */
const remainders = new Int32Array(4 * 256);
for (let at = 0; at < remainders.length; at++) {
  let remainder = at < 256 ? at : remainders[at - 256];
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  remainders[at] = remainder;
}

/** The CRC of zlib, which Node exposes only from version 20.15. `before` is that of earlier data. */
export function crc32(data: Uint8Array, before = 0, start = 0, end = data.length): number {
  let crc = ~before;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    crc =
      remainders[768 + ((crc ^ data[at]) & 0xff)] ^
      remainders[512 + (((crc >>> 8) ^ data[at + 1]) & 0xff)] ^
      remainders[256 + (((crc >>> 16) ^ data[at + 2]) & 0xff)] ^
      remainders[(crc >>> 24) ^ data[at + 3]];
  }
  for (; at < end; at++) crc = remainders[(crc ^ data[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
