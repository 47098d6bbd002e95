import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { crc32 } from '../../format/compression/crc32';
import { ZlibEngine } from '../../format/compression/zlib-engine';
import type { ObjectId } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import { hashObject, type ObjectType } from '../../format/object';
import { DeltaEncoder, DeltaIndex } from '../../format/packs/delta-encoder';
import { formatPackEntry, formatPackHeader, packHeaderLength } from '../../format/packs/pack-entry';
import type { PackContents } from '../../format/packs/pack-index-format';
import type { Repository } from '../repository';
import { savePieces } from './save-pack';

const maxDepth = 50;
const entriesPerPiece = 1024;

/**
 * Gathers new objects, compressed, to be stored as one pack. They cannot be read meanwhile.
 * Always `close` it.
 */
export class PackBuilder {
  private readonly zlib = new ZlibEngine(-1);
  private readonly scratch = Buffer.allocUnsafeSlow(256 << 10);
  private readonly encoder = new DeltaEncoder();
  private readonly baseIndex = new DeltaIndex();
  private readonly latest = new Map<string, { data: Buffer; offset: number; depth: number }>();
  private readonly entries: Buffer[] = [];
  private readonly offsets: number[] = [];
  private readonly ids: IdSet;
  private offset = packHeaderLength;

  constructor(private readonly repository: Repository) {
    this.ids = new IdSet(repository.hash.byteLength);
  }

  /** Objects of one `family`, such as the versions of a folder, become deltas, each on the last. */
  write(type: ObjectType, data: Buffer, family?: string): ObjectId {
    const id = hashObject(type, data, this.repository.hash);
    if (this.ids.addId(id) < this.entries.length) return id;
    const { offset } = this;
    const base = family === undefined ? undefined : this.latest.get(family);
    const delta =
      base && base.depth < maxDepth
        ? this.encoder.encode(this.baseIndex.load(base.data), data, data.length >> 1)
        : null;
    const [kind, body, depth] =
      base && delta ? [offset - base.offset, delta, base.depth + 1] : [type, data, 0];
    const header = formatPackEntry(kind, body.length);
    const entry = Buffer.concat([header, this.zlib.deflate(body, this.scratch)]);
    if (family !== undefined) this.latest.set(family, { data, offset, depth });
    this.entries.push(entry);
    this.offsets.push(offset);
    this.offset += entry.length;
    return id;
  }

  save(): void {
    const { repository } = this;
    if (this.entries.length === 0) return;
    savePieces(repository, this.pieces(), join(repository.objectsFolder, 'pack', 'pack'));
    repository.objects.refresh();
  }

  close(): void {
    this.zlib.close();
  }

  private *pieces(): Generator<Buffer, PackContents> {
    const { entries, ids, offsets } = this;
    const header = formatPackHeader(entries.length);
    const digest = createHash(this.repository.hash.name).update(header);
    yield header;
    for (let at = 0; at < entries.length; at += entriesPerPiece) {
      const piece = Buffer.concat(entries.slice(at, at + entriesPerPiece));
      digest.update(piece);
      yield piece;
    }
    const checksum = digest.digest();
    yield checksum;
    const crcs = entries.map((entry) => crc32(entry, 0));
    return { ids, rows: [...entries.keys()], offsets, crcs, checksum };
  }
}
