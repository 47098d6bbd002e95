import iconv from 'iconv-lite';
import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { describePaths } from '../format/path';

const bom = '\ufeff';

function badEncoding(path: ByteString, encoding: string, reason: string): PlaitError {
  return new PlaitError(
    'bad-encoding',
    `${describePaths([path])} has the working-tree-encoding ${encoding}, but ${reason}. Correct the file or the attribute.`,
    { paths: [path] },
  );
}

interface Codec {
  name: iconv.Encoding;
  /** Only UTF-16 and UTF-32 have a rule on byte order marks. */
  hasBom?: boolean;
}

/** Where the name leaves the byte order open, `data` settles it. */
function codecFor(path: ByteString, encoding: string, data?: Buffer): Codec {
  const [, bits, order, marked] = /^utf-?(16|32)(le|be)?(-bom)?$/i.exec(encoding) ?? [];
  const isBigEndian = data?.[0] === 0xfe || data?.[0] === 0;
  const name = bits ? `utf-${bits}${order ?? (isBigEndian ? 'be' : 'le')}` : encoding;
  if (!iconv.encodingExists(name)) throw badEncoding(path, encoding, 'Plait does not know it');
  return { name, hasBom: bits ? !order || marked !== undefined : undefined };
}

/** Refuses anything that a checkout would not give back byte for byte. */
export function decodeWorkingFile(path: ByteString, encoding: string, data: Buffer): Buffer {
  const { name, hasBom } = codecFor(path, encoding, data);
  const text = iconv.decode(data, name, { stripBOM: false });
  if (hasBom === false && /^[\ufeff\ufffe]/.test(text)) {
    throw badEncoding(path, encoding, 'it starts with a byte order mark');
  }
  if (hasBom && !text.startsWith(bom) && !/-bom$/i.test(encoding)) {
    throw badEncoding(path, encoding, 'it has no byte order mark');
  }
  const utf8 = Buffer.from(text);
  if (!iconv.encode(utf8.toString(), name, { addBOM: false }).equals(data)) {
    throw badEncoding(path, encoding, 'its content is not valid in that encoding');
  }
  return hasBom && text.startsWith(bom) ? utf8.subarray(3) : utf8;
}

export function encodeWorkingFile(path: ByteString, encoding: string, utf8: Buffer): Buffer {
  const { name, hasBom } = codecFor(path, encoding);
  const text = (hasBom ? bom : '') + utf8.toString();
  const data = iconv.encode(text, name, { addBOM: false });
  const isUtf8 = Buffer.from(utf8.toString()).equals(utf8);
  if (!isUtf8 || iconv.decode(data, name, { stripBOM: false }) !== text) {
    throw badEncoding(path, encoding, 'its stored content cannot be written in that encoding');
  }
  return data;
}
