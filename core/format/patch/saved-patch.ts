import { toByteString, type ByteString } from '../bytes';

const utf8Mark = '\xef\xbb\xbf';

/** A patch or mailbox without the byte-order mark or the UTF-16 that an editor or PowerShell saved it with. */
export function savedText(data: Buffer): ByteString {
  const start = data.toString('latin1', 0, 4);
  const isLittle = /^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start);
  const isBig = /^(\xfe\xff|\0[^\0]\0[^\0])/.test(start);
  const units = Buffer.from(isLittle || isBig ? data.subarray(0, data.length & ~1) : []);
  const text =
    units.length > 0
      ? toByteString((isBig ? units.swap16() : units).toString('utf16le'))
      : data.toString('latin1');
  const unmarked = text.startsWith(utf8Mark) ? text.slice(utf8Mark.length) : text;
  // Old Mac editors end lines in CR alone.
  return unmarked.includes('\n') ? unmarked : unmarked.replaceAll('\r', '\n');
}

/** No tool ends these lines in CR, whatever the files hold, so they tell how the patch was saved. */
export function wasSavedWithCrlf(text: ByteString): boolean {
  const line = /(?:^|\n)(?:diff --git |\+\+\+ )[^\n]*\n/.exec(text);
  return (line?.[0] ?? text.slice(0, text.indexOf('\n') + 1)).endsWith('\r\n');
}

export function withoutCrs(text: ByteString): ByteString {
  return text.replaceAll('\r\n', '\n');
}
