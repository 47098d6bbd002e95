import { isUtf8 } from 'node:buffer';
import { toBuffer, toByteString, toDisplayText } from '../bytes';

/** UTF-8 with a few bytes of another encoding in it. A private-use character stands in for each. */

const firstStandIn = 0xf700;
const standIns = /[\uf780-\uf7ff]/;
const beyondAscii =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Text in a legacy encoding forms a sequence of UTF-8 now and then, but not most of the time. */
export function isUtf8WithStrayBytes(data: Buffer): boolean {
  if (isUtf8(data)) return false;
  let balance = 0;
  for (const [bytes] of data.toString('latin1').matchAll(beyondAscii)) {
    balance += bytes.length > 1 ? 1 : -2;
  }
  return balance > 0;
}

export function decodeKeepingStrayBytes(data: Buffer): string {
  return data
    .toString('latin1')
    .replace(beyondAscii, (bytes) =>
      bytes.length > 1
        ? toDisplayText(bytes)
        : String.fromCharCode(firstStandIn + bytes.charCodeAt(0)),
    );
}

export function encodeKeepingStrayBytes(text: string): Buffer {
  return toBuffer(
    text.replace(/[^\0-\x7f]/gu, (character) =>
      standIns.test(character)
        ? String.fromCharCode(character.charCodeAt(0) - firstStandIn)
        : toByteString(character),
    ),
  );
}
