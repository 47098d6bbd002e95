import { createHash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';
import { toBuffer } from '../../core/format/bytes';
import { crc32 } from '../../core/format/compression/crc32';
import {
  formatPackEntry,
  formatPackHeader,
  parsePackEntry,
} from '../../core/format/packs/pack-entry';

/** Takes compression and checksums off and puts them back, so that a mutation reaches the parser. */

export const sha1Of = (bytes: string) =>
  createHash('sha1').update(bytes, 'latin1').digest('binary');
export const hexOf = (bytes: string) => toBuffer(bytes).toString('hex');
export const rawOf = (hex: string) => Buffer.from(hex, 'hex').toString('latin1');
export const deflated = (bytes: string) =>
  deflateSync(toBuffer(bytes), { level: 1 }).toString('latin1');
export const inflated = (bytes: string) => inflateSync(toBuffer(bytes)).toString('latin1');

const sealed = (body: string) => body + sha1Of(body);

/** For a file that ends in the SHA-1 of the rest. */
export const resealed = (file: string, change: (body: string) => string) =>
  sealed(change(file.slice(0, -20)));

function word(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value >>> 0);
  return bytes.toString('latin1');
}

/** The footer of a version 1 reftable repeats its header, and ends in a CRC. */
export function resealedReftable(file: string, change: (body: string) => string) {
  const body = change(file.slice(0, -68) + file.slice(-44, -4));
  const footer = body.slice(0, 24) + body.slice(-40);
  return body.slice(0, -40) + footer + word(crc32(toBuffer(footer)));
}

/** Changes the inflated records of the table's only log block. */
export function withReftableLog(file: string, change: (records: string) => string) {
  const start = Number(toBuffer(file).readBigUInt64BE(file.length - 20));
  const records = change(inflated(file.slice(start + 4)));
  const header = `g${word(records.length + 4).slice(1)}`;
  return file.slice(0, start) + header + deflated(records) + file.slice(-68);
}

export interface Packed {
  /** Raw. It stays when the data changes, so an object can be made to refer to itself. */
  id: string;
  /** Null for a delta. */
  type: 'commit' | 'tree' | 'blob' | 'tag' | null;
  /** The raw id of a delta's base. */
  base?: string;
  data: string;
  /** What the header declares, where that is not the truth. */
  size?: number;
}

export function unpacked(pack: string, index: string): Packed[] {
  const [packBytes, indexBytes] = [pack, index].map(toBuffer);
  const count = indexBytes.readUInt32BE(1028);
  const ids = new Map(
    Array.from({ length: count }, (_, nth) => [
      indexBytes.readUInt32BE(1032 + count * 24 + nth * 4),
      index.substr(1032 + nth * 20, 20),
    ]),
  );
  return [...ids]
    .sort(([a], [b]) => a - b)
    .map(([offset, id]) => {
      const { type, baseDistance, headerLength } = parsePackEntry(packBytes, offset, 20);
      const data = inflated(pack.slice(offset + headerLength));
      return { id, type, base: type ? undefined : ids.get(offset - baseDistance), data };
    });
}

const compressed = new WeakMap<Packed, string>();

/** A pack and its index. A delta names an earlier base by offset, and any other by id. */
export function packed(objects: Packed[]) {
  let pack = formatPackHeader(objects.length).toString('latin1');
  const places = new Map<string, { offset: number; crc: number }>();
  for (const object of objects) {
    const { id, type, base = '', data, size = data.length } = object;
    const earlier = places.get(base);
    const kind = type ?? (earlier ? pack.length - earlier.offset : toBuffer(base));
    if (!compressed.has(object)) compressed.set(object, deflated(data));
    const entry = formatPackEntry(kind, size).toString('latin1') + compressed.get(object);
    places.set(id, { offset: pack.length, crc: crc32(toBuffer(entry)) });
    pack += entry;
  }
  pack = sealed(pack);
  const ids = [...places.keys()].sort();
  const columns = [
    Array.from({ length: 256 }, (_, byte) =>
      word(ids.filter((id) => id.charCodeAt(0) <= byte).length),
    ),
    ids,
    ids.map((id) => word(places.get(id)!.crc)),
    ids.map((id) => word(places.get(id)!.offset)),
  ];
  return { pack, index: sealed(`\xfftOc${word(2)}${columns.flat().join('')}${pack.slice(-20)}`) };
}

export const packetOf = (payload: string) =>
  (Math.min(payload.length, 65516) + 4).toString(16).padStart(4, '0') + payload.slice(0, 65516);

/** Each pkt-line with its header. What follows the last of them, such as a pack, is one piece. */
export function packetsIn(stream: string) {
  const packets: string[] = [];
  for (let at = 0; at < stream.length; at += packets.at(-1)!.length) {
    const length = Math.max(4, parseInt(stream.substr(at, 4), 16));
    packets.push(stream.substr(at, length || Infinity));
  }
  return packets;
}
