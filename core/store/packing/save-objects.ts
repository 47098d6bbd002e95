import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { crc32 } from '../../format/compression/crc32';
import { checksum, type ObjectId } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import type { RawObject } from '../../format/object';
import { formatPackEntry, formatPackHeader, packHeaderLength } from '../../format/packs/pack-entry';
import { formatPackIndex } from '../../format/packs/pack-index-format';
import { makeFolders, sharingOf } from '../disk/permissions';
import type { Repository } from '../repository';
import { placeFile } from './pack-files';

/** Git's default for `transfer.unpackLimit`. */
const fewestInPack = 100;
/** A pack is put together in memory. */
const largestPackedObject = 1 << 20;

function savePackOf(repository: Repository, objects: [ObjectId, RawObject][]): void {
  const { hash, config, objectsFolder } = repository;
  const contents = {
    ids: new IdSet(hash.byteLength),
    rows: [] as number[],
    offsets: [] as number[],
    crcs: [] as number[],
  };
  const pieces = [formatPackHeader(objects.length)];
  let offset = packHeaderLength;
  for (const [id, { type, data }] of objects) {
    const packed = deflateSync(data, { level: 1, chunkSize: data.length + 64 });
    const entry = Buffer.concat([formatPackEntry(type, data.length), packed]);
    contents.rows.push(contents.ids.addId(id));
    contents.offsets.push(offset);
    contents.crcs.push(crc32(entry));
    pieces.push(entry);
    offset += entry.length;
  }
  const body = Buffer.concat(pieces);
  const sum = checksum(body, hash);
  const [folder, sharing] = [join(objectsFolder, 'pack'), sharingOf(config)];
  const stem = join(folder, `pack-${sum.toString('hex')}`);
  makeFolders(folder, sharing);
  placeFile(`${stem}.pack`, Buffer.concat([body, sum]), sharing);
  placeFile(`${stem}.idx`, formatPackIndex({ ...contents, checksum: sum }, hash), sharing);
  repository.objects.refresh();
}

/** Stores new objects. Many go into one pack, without deltas, which spares a file and a sync for each. */
export function saveObjects(
  repository: Repository,
  objects: ReadonlyMap<ObjectId, RawObject>,
): void {
  const small = [...objects].filter(([, { data }]) => data.length <= largestPackedObject);
  const isPacked = small.length >= fewestInPack;
  for (const { type, data } of objects.values()) {
    if (!isPacked || data.length > largestPackedObject) repository.objects.write(type, data);
  }
  if (isPacked) savePackOf(repository, small);
}
