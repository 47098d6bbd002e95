import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { crc32 } from '../../format/compression/crc32';
import type { ObjectId } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import { hashObject, type ObjectType, type RawObject } from '../../format/object';
import { applyDelta } from '../../format/packs/delta';
import { DeltaEncoder, DeltaIndex } from '../../format/packs/delta-encoder';
import {
  formatPackEntry,
  formatPackHeader,
  packHeaderLength,
  parsePackEntry,
} from '../../format/packs/pack-entry';
import { formatPackIndex } from '../../format/packs/pack-index-format';
import { BoundedCache } from '../bounded-cache';
import { makeFolders, sharingOf } from '../disk/permissions';
import type { Repository } from '../repository';
import { positionAmong } from './pack-catalogue';
import { movePackFile, placeFile, temporaryPackPath, writeAt } from './pack-files';

export interface GrowthLimits {
  /** The longest chain of deltas. */
  depth?: number;
  /** Larger objects are stored whole. */
  largestDelta?: number;
}

const writeSize = 1 << 20;

/** A pack that objects are added to one by one, and read back from meanwhile. Always `discard` it. */
export class GrowingPack {
  /** In bytes, so far. */
  size = packHeaderLength;
  private readonly ids: IdSet;
  private readonly offsets: number[] = [];
  private readonly crcs: number[] = [];
  private readonly types: ObjectType[] = [];
  private readonly depths: number[] = [];
  private readonly recent = new BoundedCache<number, Buffer>(
    32 << 20,
    ({ length }) => length + 100,
  );
  private readonly deltas = { index: new DeltaIndex(), encoder: new DeltaEncoder() };
  private readonly path: string;
  private descriptor: number | null;
  private unwritten: Buffer[] = [];
  private written = packHeaderLength;

  constructor(
    private readonly repository: Repository,
    private readonly limits: GrowthLimits = {},
  ) {
    const folder = join(repository.objectsFolder, 'pack');
    makeFolders(folder, sharingOf(repository.config));
    this.ids = new IdSet(repository.hash.byteLength);
    this.path = temporaryPackPath(folder);
    this.descriptor = openSync(this.path, 'wx+', 0o444);
  }

  typeOf(id: ObjectId): ObjectType | undefined {
    return this.types[this.ids.findId(id)];
  }

  read(id: ObjectId): RawObject | null {
    const row = this.ids.findId(id);
    return row < 0 ? null : { type: this.types[row], data: this.dataOf(row) };
  }

  /** `like` is an object that it may resemble. What the repository has already is not added. */
  add(type: ObjectType, data: Buffer, like?: ObjectId | null): ObjectId {
    const id = hashObject(type, data, this.repository.hash);
    // The empty tree counts as present even where it is not stored.
    const isStored = data.length > 0 && this.repository.objects.hasSinceRefresh(id);
    if (isStored || this.ids.findId(id) >= 0) return id;
    const { depth = 50, largestDelta = 64 << 20 } = this.limits;
    const base = like ? this.ids.findId(like) : -1;
    const mayBeDelta =
      this.types[base] === type && this.depths[base] < depth && data.length <= largestDelta;
    const baseData = mayBeDelta && this.recent.get(base);
    const { index, encoder } = this.deltas;
    const delta = baseData ? encoder.encode(index.load(baseData), data, data.length >> 1) : null;
    const stored = delta ?? data;
    const entry = Buffer.concat([
      formatPackEntry(delta ? this.size - this.offsets[base] : type, stored.length),
      deflateSync(stored, { chunkSize: Math.min(stored.length + 64, writeSize) }),
    ]);
    this.recent.set(this.ids.addId(id), data);
    this.offsets.push(this.size);
    this.crcs.push(crc32(entry));
    this.types.push(type);
    this.depths.push(delta ? this.depths[base] + 1 : 0);
    this.unwritten.push(entry);
    this.size += entry.length;
    if (this.size - this.written > writeSize) this.flush();
    return id;
  }

  /** Makes the objects part of the repository. Gives the pack's path, or null if it is empty. */
  finish(): string | null {
    const { hash, config, objects, objectsFolder } = this.repository;
    const { ids, offsets, crcs } = this;
    if (offsets.length === 0) return null;
    this.flush();
    writeAt(this.descriptor!, formatPackHeader(offsets.length), 0);
    const hasher = createHash(hash.name);
    for (let at = 0; at < this.size; at += writeSize) {
      hasher.update(this.bytes(at, Math.min(at + writeSize, this.size)));
    }
    const checksum = hasher.digest();
    writeAt(this.descriptor!, checksum, this.size);
    fsyncSync(this.descriptor!);
    this.close();
    const stem = join(objectsFolder, 'pack', `pack-${checksum.toString('hex')}`);
    const contents = { ids, offsets, crcs, checksum, rows: [...offsets.keys()] };
    movePackFile(this.path, `${stem}.pack`, sharingOf(config));
    placeFile(`${stem}.idx`, formatPackIndex(contents, hash), sharingOf(config));
    objects.refresh();
    return `${stem}.pack`;
  }

  discard(): void {
    this.close();
    rmSync(this.path, { force: true });
  }

  private close(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  private flush(): void {
    writeAt(this.descriptor!, Buffer.concat(this.unwritten), this.written);
    [this.unwritten, this.written] = [[], this.size];
  }

  private bytes(start: number, end: number): Buffer {
    if (end > this.written) this.flush();
    const bytes = Buffer.allocUnsafe(end - start);
    return bytes.subarray(0, readSync(this.descriptor!, bytes, 0, bytes.length, start));
  }

  private dataOf(row: number): Buffer {
    let data = this.recent.get(row);
    if (data) return data;
    const start = this.offsets[row];
    const bytes = this.bytes(start, this.offsets.at(row + 1) ?? this.size);
    const { type, baseDistance, headerLength } = parsePackEntry(bytes, 0, this.ids.idLength);
    data = inflateSync(bytes.subarray(headerLength));
    if (!type)
      data = applyDelta(this.dataOf(positionAmong(this.offsets, start - baseDistance)), data);
    this.recent.set(row, data);
    return data;
  }
}
