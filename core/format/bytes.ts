/**
 * Bytes held in a string, one per code unit. Paths, ref names, config values and messages take
 * this form throughout the engine: nothing is lost to decoding, `<` is Git's byte order, and they
 * work as map keys and in JSON. Beware `trim`, `\s` and `toLowerCase`, which also act on 0x80-0xff.
 */
export type ByteString = string;

const nonAscii = /[^\x00-\x7f]/;

export function isAscii(text: string): boolean {
  return !nonAscii.test(text);
}

/** The UTF-8 bytes of text that a person typed or the system gave us. */
export function toByteString(text: string): ByteString {
  return isAscii(text) ? text : Buffer.from(text, 'utf8').toString('latin1');
}

/** Bytes read as UTF-8, for a person. Lossy: never send the result back to a repository. */
export function toDisplayText(bytes: ByteString): string {
  return isAscii(bytes) ? bytes : toBuffer(bytes).toString('utf8');
}

export function toBuffer(bytes: ByteString): Buffer {
  return Buffer.from(bytes, 'latin1');
}

export function compareBytes(a: ByteString, b: ByteString): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function isAsciiSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x09 || byte === 0x0d;
}

export function trimBytesEnd(bytes: ByteString): ByteString {
  let end = bytes.length;
  while (end > 0 && isAsciiSpace(bytes.charCodeAt(end - 1))) end--;
  return bytes.slice(0, end);
}

export function trimBytes(bytes: ByteString): ByteString {
  let start = 0;
  while (isAsciiSpace(bytes.charCodeAt(start))) start++;
  return trimBytesEnd(bytes.slice(start));
}

export function asciiLowerCase(bytes: ByteString): ByteString {
  return bytes.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
