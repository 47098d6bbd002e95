import { deflateSync, inflateSync } from 'node:zlib';
import type { ByteString } from '../bytes';
import { checkObjectSize } from '../object';
import { DeltaEncoder, DeltaIndex } from '../packs/delta-encoder';
import { corruptPatch, type BinaryHunk } from './file-patch';

/** The alphabet of RFC 1924. */
const digits =
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
/** A line starts with a letter that says how many bytes it holds: A for 1, z for 52. */
const lengthMarks = digits.slice(10, 62);
const bytesPerLine = lengthMarks.length;
const digitValues = Int8Array.from({ length: 256 }, (_, code) =>
  digits.indexOf(String.fromCharCode(code)),
);

function encodeLine(bytes: Buffer): ByteString {
  let line = lengthMarks[bytes.length - 1];
  for (let start = 0; start < bytes.length; start += 4) {
    let value = 0;
    for (let at = start; at < start + 4; at++) value = value * 256 + (bytes[at] ?? 0);
    let group = '';
    for (let left = 5; left > 0; left--, value = Math.floor(value / 85)) {
      group = digits[value % 85] + group;
    }
    line += group;
  }
  return `${line}\n`;
}

function decodeLine(line: ByteString): Buffer | null {
  const length = lengthMarks.indexOf(line[0]) + 1;
  const groups = Math.ceil(length / 4);
  if (length === 0 || line.length !== groups * 5 + 1) return null;
  const bytes = Buffer.allocUnsafe(groups * 4);
  for (let group = 0; group < groups; group++) {
    let value = 0;
    for (let at = group * 5 + 1; at < group * 5 + 6; at++) {
      const digit = digitValues[line.charCodeAt(at)];
      if (digit < 0) return null;
      value = value * 85 + digit;
    }
    if (value > 0xffffffff) return null;
    bytes.writeUInt32BE(value, group * 4);
  }
  return bytes.subarray(0, length);
}

/** What turns `old` into `fresh`: a delta, if that is shorter once compressed. */
export function formatBinaryHunk(old: Buffer, fresh: Buffer): ByteString {
  const candidates: BinaryHunk[] = [{ kind: 'literal', data: fresh }];
  const mayShare = old.length > 0 && fresh.length > 0;
  const delta = mayShare && new DeltaEncoder().encode(new DeltaIndex().load(old), fresh);
  if (delta) candidates.push({ kind: 'delta', data: delta });
  const [{ kind, data, packed }] = candidates
    .map((hunk) => ({ ...hunk, packed: deflateSync(hunk.data, { level: 1 }) }))
    .sort((a, b) => a.packed.length - b.packed.length);
  const lines = [`${kind} ${data.length}\n`];
  for (let start = 0; start < packed.length; start += bytesPerLine) {
    lines.push(encodeLine(packed.subarray(start, start + bytesPerLine)));
  }
  return `${lines.join('')}\n`;
}

/** Null if no hunk starts there. `end` is past the blank line that closes it. */
export function parseBinaryHunk(lines: readonly ByteString[], start: number) {
  const header = /^(literal|delta) (\d+)\n$/.exec(lines[start] ?? '');
  if (!header) return null;
  const size = Number(header[2]);
  checkObjectSize(size);
  const pieces: Buffer[] = [];
  let end = start + 1;
  for (; end < lines.length && lines[end] !== '\n'; end++) {
    const piece = decodeLine(lines[end].replace(/\n$/, ''));
    if (!piece) throw corruptPatch(end, 'this is not a line of binary data');
    pieces.push(piece);
  }
  const data = inflated(Buffer.concat(pieces), size);
  if (data?.length !== size) throw corruptPatch(start, `the binary data is not ${size} bytes`);
  const hunk: BinaryHunk = { kind: header[1] === 'delta' ? 'delta' : 'literal', data };
  return { hunk, end: end + 1 };
}

function inflated(packed: Buffer, size: number): Buffer | null {
  try {
    return inflateSync(packed, { maxOutputLength: size + 1 });
  } catch {
    return null;
  }
}
