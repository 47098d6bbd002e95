const remainders = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The CRC of zlib, which Node exposes only from version 20.15. */
export function crc32(data: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < data.length; at++) crc = remainders[(crc ^ data[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
