import { isAscii, toByteString, toDisplayText, type ByteString } from '../bytes';

const invisible = /(?!\u00ad)[\p{Cc}\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;

/** East Asian wide and full-width characters, and pictographs. */
const wide =
  /(?!\p{Regional_Indicator})[\p{Emoji_Presentation}\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\u3247\u3250-\u4dbf\u4e00-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f265}\u{20000}-\u{3fffd}]/u;

export interface Glyph {
  bytes: ByteString;
  /** Terminal columns. */
  width: number;
}

/** The characters of UTF-8 text; null for any other bytes. */
export function glyphsOf(bytes: ByteString): Glyph[] | null {
  const text = toDisplayText(bytes);
  if (toByteString(text) !== bytes) return null;
  return [...text].map((character) => ({
    bytes: toByteString(character),
    width: invisible.test(character) ? 0 : wide.test(character) ? 2 : 1,
  }));
}

/** The terminal columns that text takes. Bytes that are not UTF-8 take one each. */
export function displayWidth(bytes: ByteString): number {
  if (isAscii(bytes)) return bytes.replace(/[\x00-\x1f\x7f]/g, '').length;
  return glyphsOf(bytes)?.reduce((sum, { width }) => sum + width, 0) ?? bytes.length;
}
