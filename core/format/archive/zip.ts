import { deflateRawSync } from 'node:zlib';
import { toBuffer, toByteString, toDisplayText } from '../bytes';
import { crc32 } from '../compression/crc32';
import { wallClock, type Clock } from '../dates/clock';
import { isRegularFile, Mode } from '../tree';
import type { ArchiveEntry, ArchiveStamp } from './entry';

// The libraries for this are asynchronous, and a server's conversation is not.

const [most16, most32] = [0xffff, 0xffffffff];
const madeOnUnix = 0x300;
const utf8Flag = 0x800;
const dosFolder = 0x10;

/** Little-endian numbers, each after its width in bytes. */
function numbers(...fields: [width: number, value: number][]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    bytes.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return bytes;
}

/** In local time, within the years that MS-DOS can count. */
function dosTime(time: number, clock: Clock): number {
  const bounded = Math.min(Math.max(time, Date.UTC(1980, 0, 2) / 1000), Date.UTC(2107, 0) / 1000);
  const at = wallClock(bounded, clock.offsetAt(bounded));
  const day = ((at.getUTCFullYear() - 1980) << 9) | ((at.getUTCMonth() + 1) << 5) | at.getUTCDate();
  return (
    day * 0x10000 +
    ((at.getUTCHours() << 11) | (at.getUTCMinutes() << 5) | (at.getUTCSeconds() >> 1))
  );
}

function ending(count: number, start: number, end: number, comment: string): Buffer {
  const size = end - start;
  const large = numbers(
    [4, 0x06064b50],
    [8, 44],
    [2, 45],
    [2, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, size],
    [8, start],
    [4, 0x07064b50],
    [4, 0],
    [8, end],
    [4, 1],
  );
  const shortCount = Math.min(count, most16);
  const usual = numbers(
    [4, 0x06054b50],
    [4, 0],
    [2, shortCount],
    [2, shortCount],
    [4, Math.min(size, most32)],
    [4, Math.min(start, most32)],
    [2, comment.length],
  );
  const isLarge = count >= most16 || end >= most32;
  return Buffer.concat([...(isLarge ? [large] : []), usual, toBuffer(comment)]);
}

/** A zip file as PKWARE's APPNOTE describes it, with the commit's id as its comment. */
export function* zipBytes(
  entries: Iterable<ArchiveEntry>,
  { time, commit }: ArchiveStamp,
  clock: Clock,
  level = 6,
): Generator<Buffer> {
  const modified = dosTime(time, clock);
  const unixTime = numbers([2, 0x5455], [2, 5], [1, 1], [4, Math.min(time, most32)]);
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { path, mode, content } of entries) {
    const name = toBuffer(path);
    const deflated =
      level > 0 && isRegularFile(mode) ? deflateRawSync(content, { level }) : content;
    const stored = deflated.length < content.length ? deflated : content;
    const text = toDisplayText(path);
    const flags = text !== path && toByteString(text) === path ? utf8Flag : 0;
    const isFar = offset >= most32;
    const facts = numbers(
      [2, isFar ? 45 : 20],
      [2, flags],
      [2, stored === content ? 0 : 8],
      [4, modified],
      [4, crc32(content) >>> 0],
      [4, stored.length],
      [4, content.length],
      [2, name.length],
    );
    const local = Buffer.concat([
      numbers([4, 0x04034b50]),
      facts,
      numbers([2, unixTime.length]),
      name,
      unixTime,
    ]);
    const extra = isFar
      ? Buffer.concat([unixTime, numbers([2, 1], [2, 8], [8, offset])])
      : unixTime;
    // Only links and programs need Unix permissions; the rest get whatever is usual where they land.
    const unixMode = mode === Mode.symlink ? mode | 0o777 : mode === Mode.executable ? mode : 0;
    const attributes = path.endsWith('/') ? dosFolder : unixMode * 0x10000;
    directory.push(
      Buffer.concat([
        numbers([4, 0x02014b50], [2, unixMode && madeOnUnix + 23]),
        facts,
        numbers([2, extra.length], [6, 0], [4, attributes], [4, Math.min(offset, most32)]),
        name,
        extra,
      ]),
    );
    offset += local.length + stored.length;
    yield* [local, stored];
  }
  yield* directory;
  const end = directory.reduce((sum, { length }) => sum + length, offset);
  yield ending(directory.length, offset, end, commit ?? '');
}
