import iconv from 'iconv-lite';
import { PlaitError } from '../../format/errors';
import { isBinary } from '../../format/text/binary';
import {
  decodeKeepingStrayBytes,
  encodeKeepingStrayBytes,
  isUtf8WithStrayBytes,
} from '../../format/text/stray-bytes';
import { detectEncoding, encodeText, type TextEncoding } from '../../format/text/text';

interface TextFormat extends TextEncoding {
  /** Every line of every version ends in CRLF, and the decoded texts have LF instead. */
  crlf: boolean;
}

/** Maps each byte to a character and back, so it fits whatever nothing else does. */
const rawBytes = { encoding: 'latin1', bom: false };
/** A name of our own, which iconv does not know. */
const utf8WithStrayBytes = 'utf-8 with stray bytes';

/**
 * Decodes versions of one file in a way that gives each of them back byte for byte. The first is
 * the one to be written. Null if they are not text.
 */
export function decodeVersions(versions: Buffer[], declared?: string) {
  if (!declared && !versions.some(isBinary) && isUtf8WithStrayBytes(Buffer.concat(versions))) {
    const texts = versions.map(decodeKeepingStrayBytes);
    if (texts.every((text, at) => encodeKeepingStrayBytes(text).equals(versions[at]))) {
      return withoutConventions(texts, utf8WithStrayBytes);
    }
  }
  const detected = detectShared(versions, declared);
  const candidates = [detected, versions.some(isBinary) ? null : rawBytes];
  for (const encoding of candidates.flatMap((it) => it ?? [])) {
    const texts = versions.map((data) =>
      iconv.decode(data, encoding.encoding, { stripBOM: false }),
    );
    const survives = (text: string, at: number) =>
      !text.includes('\0') &&
      iconv.encode(text, encoding.encoding, { addBOM: false }).equals(versions[at]);
    if (texts.every(survives)) return withoutConventions(texts, encoding.encoding);
  }
  return null;
}

export function encodeResult(text: string, { encoding, bom, crlf }: TextFormat): Buffer {
  const ended = crlf ? text.replaceAll('\n', '\r\n') : text;
  if (encoding === utf8WithStrayBytes)
    return encodeKeepingStrayBytes(bom ? `\ufeff${ended}` : ended);
  if (!iconv.encodingExists(encoding)) {
    throw new PlaitError('bad-encoding', `Plait does not know the encoding ${String(encoding)}.`);
  }
  return encodeText(ended, { encoding, bom });
}

function detectShared(versions: Buffer[], declared?: string): TextEncoding | null {
  const first = versions.find((data) => data.length > 0) ?? versions[0];
  // One side alone may hold the only letters that tell a code page.
  return detectEncoding(isBinary(first) ? first : Buffer.concat(versions), declared);
}

/** A mark that a conflict on the first line has pushed down stays in the text, with its line. */
function withoutConventions(texts: string[], encoding: string) {
  const bom = texts[0].startsWith('\ufeff');
  const crlf = texts.some((it) => it.includes('\n')) && !texts.some((it) => /(?<!\r)\n/.test(it));
  const format: TextFormat = { encoding, bom, crlf };
  const plain = texts
    .map((text) => (bom ? text.replace(/^\ufeff/, '') : text))
    .map((text) => (crlf ? text.replaceAll('\r\n', '\n') : text));
  return { texts: plain, format };
}
