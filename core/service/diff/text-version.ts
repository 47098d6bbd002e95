import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { detectEncoding, type TextEncoding } from '../../format/text/text';
import type { VersionFacts } from '../contract/diff';

/** One version of a text file. Its bytes are compared as Git compares them, and decoded to show. */
export class TextVersion {
  readonly data: Buffer;
  readonly isTranscoded: boolean;

  /** Null for binary data. */
  static of(stored: Buffer): TextVersion | null {
    const encoding = detectEncoding(stored);
    return encoding && new TextVersion(stored, encoding);
  }

  private constructor(
    stored: Buffer,
    private readonly stated: TextEncoding,
  ) {
    // In these, a newline is more than its one byte.
    this.isTranscoded = /^utf-(16|32)/.test(stated.encoding);
    this.data = this.isTranscoded ? Buffer.from(iconv.decode(stored, stated.encoding)) : stored;
  }

  get facts(): Pick<VersionFacts, 'encoding' | 'endings'> {
    const { encoding, bom } = this.stated;
    const name = encoding.toUpperCase().replace('WINDOWS', 'Windows').replace('SHIFT_', 'Shift-');
    return { encoding: bom ? `${name} with BOM` : name, endings: endingsOf(this.data) };
  }

  /** The text of a range of `data`. */
  decode(start: number, end: number): string {
    const bytes = this.data.subarray(start, end);
    const text = this.decodeBytes(bytes);
    return start === 0 && this.stated.bom ? text.replace(/^\ufeff/, '') : text;
  }

  /** One stray byte makes a file look legacy, so what is sound UTF-8 is still read as that. */
  decodeBytes(bytes: Buffer): string {
    const { encoding } = this.stated;
    const isUnicode = encoding.startsWith('utf-') || isUtf8(bytes);
    return isUnicode ? bytes.toString('utf8') : iconv.decode(bytes, encoding);
  }
}

function endingsOf(data: Buffer): VersionFacts['endings'] {
  if (!data.includes('\r\n')) return data.includes(0x0a) ? 'LF' : undefined;
  for (let at = data.indexOf(0x0a); at >= 0; at = data.indexOf(0x0a, at + 1)) {
    if (data[at - 1] !== 0x0d) return 'mixed';
  }
  return 'CRLF';
}
