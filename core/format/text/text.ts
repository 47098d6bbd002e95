import { isUtf8 } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { isAscii, toBuffer, type ByteString } from '../bytes';
import type { Commit } from '../commit';
import { PlaitError } from '../errors';
import { findHeader } from '../headers';
import { isBinary } from './binary';

export interface TextEncoding {
  /** A name that iconv knows, in lower case. */
  encoding: string;
  bom: boolean;
}

interface DecodedText extends TextEncoding {
  text: string;
}

const sampleLength = 64 * 1024;

/** UTF-32 first: its little-endian mark starts with that of UTF-16. */
const byteOrderMarks: [encoding: string, mark: Buffer][] = [
  ['utf-8', Buffer.of(0xef, 0xbb, 0xbf)],
  ['utf-32le', Buffer.of(0xff, 0xfe, 0, 0)],
  ['utf-32be', Buffer.of(0, 0, 0xfe, 0xff)],
  ['utf-16le', Buffer.of(0xff, 0xfe)],
  ['utf-16be', Buffer.of(0xfe, 0xff)],
];

/** Null for binary data. Without a mark or a declaration, a legacy encoding is a guess. */
export function detectEncoding(data: Buffer, declared?: string): TextEncoding | null {
  const marked = byteOrderMarks.find(([, mark]) => mark.equals(data.subarray(0, mark.length)));
  if (marked && !holdsNul(data, marked[0])) return { encoding: marked[0], bom: true };
  if (declared && iconv.encodingExists(declared) && !holdsNul(data, declared)) {
    return { encoding: declared.toLowerCase(), bom: false };
  }
  const encoding = isBinary(data) ? guessUtf16(data) : isUtf8(data) ? 'utf-8' : guessLegacy(data);
  return encoding === null ? null : { encoding, bom: false };
}

export function decodeText(data: Buffer, declared?: string): DecodedText | null {
  const detected = detectEncoding(data, declared);
  if (!detected) return null;
  return { ...detected, text: iconv.decode(data, detected.encoding, { stripBOM: detected.bom }) };
}

/** Refuses text that the encoding cannot hold, where iconv would write question marks. */
export function encodeText(text: string, { encoding, bom }: TextEncoding): Buffer {
  const survives = (part: string) =>
    iconv.decode(iconv.encode(part, encoding), encoding, { stripBOM: false }) === part;
  if (!survives(text)) {
    const character = [...text].find((part) => !survives(part)) ?? '';
    throw new PlaitError(
      'bad-encoding',
      `The character “${character}” does not exist in this file's encoding, ${encoding}.`,
    );
  }
  return iconv.encode(text, encoding, { addBOM: bom });
}

/** A name or message of a commit, for display. */
export function decodeCommitText(bytes: ByteString, commit?: Pick<Commit, 'extraHeaders'>): string {
  const declared = commit && findHeader(commit.extraHeaders, 'encoding');
  if (!declared && isAscii(bytes)) return bytes;
  const data = toBuffer(bytes);
  if (declared && iconv.encodingExists(declared)) return iconv.decode(data, declared);
  if (isUtf8(data)) return data.toString().replace(/^\ufeff/, '');
  return iconv.decode(data, guessLegacy(data));
}

function holdsNul(data: Buffer, encoding: string): boolean {
  return iconv.decode(data.subarray(0, sampleLength), encoding).includes('\0');
}

/** Without a mark, UTF-16 shows as mostly ASCII with a zero in every other byte. */
function guessUtf16(data: Buffer): string | null {
  if (data.length % 2 !== 0 || data.length < 8) return null;
  for (const encoding of ['utf-16le', 'utf-16be']) {
    const text = iconv.decode(data.subarray(0, sampleLength), encoding);
    const asciiCount = text.replace(/[^\t\n\r\x20-\x7e]+/g, '').length;
    if (asciiCount > text.length * 0.6 && !/[\0-\x08\x0e-\x1a]/.test(text)) return encoding;
  }
  return null;
}

/** Statistics need more text than a source file's few words; these byte pairs are evidence enough. */
function looksLikeShiftJis(sample: Buffer): boolean {
  const text = iconv.decode(sample, 'shift_jis');
  const hasOwnLeadByte = sample.some((byte) => byte >= 0x81 && byte <= 0x98);
  const hasWord = /[\u3040-\u30ff\u4e00-\u9fff]{2}/.test(text);
  return hasOwnLeadByte && hasWord && !/[\ufffd\uff61-\uff9f]/.test(text);
}

function guessLegacy(data: Buffer): string {
  // Only lines beyond ASCII say anything, and in source code they are few.
  const lines = data.toString('latin1', 0, 16 * sampleLength).split('\n');
  const evidence = toBuffer(lines.filter((line) => !isAscii(line)).join('\n'));
  const sample = evidence.subarray(0, sampleLength);
  if (looksLikeShiftJis(sample)) return 'shift_jis';
  // Accents stand alone among ASCII letters; other scripts come in runs.
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  if (runs.every((run) => run.length < 3)) return 'windows-1252';
  const best = chardet
    .analyse(sample)
    .find(({ name }) => !/^UTF-(16|32)/.test(name) && iconv.encodingExists(name));
  return !best || best.name === 'ISO-8859-1' ? 'windows-1252' : best.name.toLowerCase();
}
