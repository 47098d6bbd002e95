import { toBuffer, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { isRegularFile, Mode } from '../tree';
import type { ArchiveEntry, ArchiveStamp } from './entry';

// Written by hand because the bytes must be Git's: people publish checksums of them.

const blockSize = 512;
const recordSize = 20 * blockSize;
const longest = { name: 100, prefix: 155, link: 100 };
const latestTime = 8 ** 11 - 1;

interface Member {
  name: ByteString;
  type: string;
  permissions: number;
  prefix?: ByteString;
  link?: ByteString;
}

const octal = (value: number, digits: number) => value.toString(8).padStart(digits, '0');
const paddingTo = (unit: number, length: number) => (unit - (length % unit)) % unit;

function member(fields: Member, time: number, content: Buffer = Buffer.alloc(0)): Buffer[] {
  const header = Buffer.alloc(blockSize);
  const put = (at: number, text: ByteString = '') => header.write(text, at, 'latin1');
  put(0, fields.name);
  put(100, octal(fields.permissions, 7));
  for (const at of [108, 116, 329, 337]) put(at, octal(0, 7));
  put(124, octal(content.length, 11));
  put(136, octal(Math.min(time, latestTime), 11));
  put(148, ' '.repeat(8) + fields.type);
  put(157, fields.link);
  put(257, 'ustar\x0000root');
  put(297, 'root');
  put(345, fields.prefix);
  put(
    148,
    `${octal(
      header.reduce((sum, byte) => sum + byte, 0),
      7,
    )}\0`,
  );
  return [header, content, Buffer.alloc(paddingTo(blockSize, content.length))];
}

/** A record starts with its own length. */
function paxRecord(key: string, value: ByteString): ByteString {
  const rest = ` ${key}=${value}\n`;
  return `${rest.length + String(rest.length + String(rest.length).length).length}${rest}`;
}

function paxMember(name: string, type: string, records: ByteString, time: number): Buffer[] {
  return records ? member({ name, type, permissions: 0o666 }, time, toBuffer(records)) : [];
}

function membersOf(
  { path, mode, id, content }: ArchiveEntry,
  time: number,
  umask: number,
): Buffer[] {
  const isFile = isRegularFile(mode);
  const permissions = (mode === Mode.file ? 0o666 : 0o777) & ~umask;
  const fields: Member = { name: path, type: isFile ? '0' : '5', permissions };
  let records = '';
  if (path.length > longest.name) {
    const slash = path.lastIndexOf('/', Math.min(path.length - 2, longest.prefix - 1));
    if (slash > 0 && path.length - slash - 1 <= longest.name) {
      [fields.prefix, fields.name] = [path.slice(0, slash), path.slice(slash + 1)];
    } else {
      fields.name = `${id}.data`;
      records += paxRecord('path', path);
    }
  }
  if (mode === Mode.symlink) {
    const target = content.toString('latin1');
    const fits = target.length <= longest.link;
    Object.assign(fields, {
      type: '2',
      permissions: 0o777,
      link: fits ? target : `see ${id}.paxheader`,
    });
    if (!fits) records += paxRecord('linkpath', target);
  }
  return [
    ...paxMember(`${id}.paxheader`, 'x', records, time),
    ...member(fields, time, isFile ? content : undefined),
  ];
}

export function* tarBytes(
  entries: Iterable<ArchiveEntry>,
  { time, commit }: ArchiveStamp,
  umask: number,
): Generator<Buffer> {
  let length = 0;
  const counted = (pieces: Buffer[]) =>
    pieces.filter((piece) => ((length += piece.length), piece.length > 0));
  const records =
    (commit ? paxRecord('comment', commit) : '') +
    (time > latestTime ? paxRecord('mtime', String(time)) : '');
  yield* counted(paxMember('pax_global_header', 'g', records, time));
  for (const entry of entries) yield* counted(membersOf(entry, time, umask));
  yield Buffer.alloc(2 * blockSize + paddingTo(recordSize, length + 2 * blockSize));
}

export const tarHeadLength = 2 * blockSize;

/** The commit that a tar file was made from, if its first bytes record one. */
export function commitOfTar(head: Buffer): string | null {
  if (head.length < tarHeadLength) {
    throw new PlaitError('corrupt-file', 'The input is too short to be a tar file.');
  }
  const records = head[156] === 0x67 ? head.toString('latin1', blockSize, tarHeadLength) : '';
  return /^\d+ comment=([0-9a-f]{40}|[0-9a-f]{64})\n/.exec(records)?.[1] ?? null;
}
