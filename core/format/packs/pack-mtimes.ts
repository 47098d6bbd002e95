import { checksum, type HashAlgorithm } from '../hash';

/** A cruft pack's `.mtimes`: when each of its objects was last written, in the order of their ids. */

const headerLength = 12;

function headerOf({ name }: HashAlgorithm): Buffer {
  return Buffer.from(`MTME\0\0\0\x01\0\0\0${name === 'sha1' ? '\x01' : '\x02'}`, 'latin1');
}

export function formatPackMtimes(times: number[], packChecksum: Buffer, hash: HashAlgorithm) {
  const table = Buffer.alloc(times.length * 4);
  times.forEach((time, at) =>
    table.writeUInt32BE(Math.max(0, Math.min(time, 2 ** 32 - 1)), at * 4),
  );
  const body = Buffer.concat([headerOf(hash), table, packChecksum]);
  return Buffer.concat([body, checksum(body, hash)]);
}

/** Gives the time, in seconds, at each position. Null for a file that is damaged. */
export function parsePackMtimes(file: Buffer, count: number, hash: HashAlgorithm) {
  const end = headerLength + count * 4 + hash.byteLength;
  const isSound =
    file.subarray(0, headerLength).equals(headerOf(hash)) &&
    checksum(file.subarray(0, end), hash).equals(file.subarray(end));
  return isSound ? (position: number) => file.readUInt32BE(headerLength + position * 4) : null;
}
