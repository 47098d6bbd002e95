import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { crc32 } from '../../format/compression/crc32';
import { PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import type { ObjectType, RawObject } from '../../format/object';
import { formatPackEntry, formatPackHeader, typeCodes } from '../../format/packs/pack-entry';
import type { PackContents } from '../../format/packs/pack-index-format';
import { RandomAccessFile } from '../disk/random-access-file';
import { DeltaResolver } from './delta-resolver';
import type { PackJob } from './job';
import { PackCatalogue } from './pack-catalogue';
import { writeAt } from './pack-files';
import { chunksOfFile, PackInput, readFrom, type Reading } from './pack-input';
import { refusedPack } from './pack-limits';
import { LinkReader } from './pack-links';
import { PackScanner, type ObjectWatcher } from './pack-scanner';
import { presenceIn } from './presence';
import type { StoredView } from './stored-view';

export interface IndexOptions extends PackJob {
  /** The objects here already. One in the pack with the same id must have the same content. */
  view?: StoredView;
  /** Appends the bases that a thin pack lacks, from `view`. */
  completesThin?: boolean;
  /** In bytes. */
  maxSize?: number;
  /** Is shown each commit, tree and tag, and refuses the pack by throwing. `data` is only lent. */
  inspect?: (id: ObjectId, type: ObjectType, data: Buffer) => void;
}

export interface IndexedPack extends PackContents {
  byteCount: number;
  /** Whether the pack holds all that its objects refer to, with the types that they expect. */
  isSelfContained: boolean;
  holds(id: ObjectId): boolean;
}

/** Writes a pack to a new file as it arrives, and indexes it. The caller removes it on failure. */
export function* indexArrivingPack(
  path: string,
  hash: HashAlgorithm,
  options: IndexOptions,
): Reading<IndexedPack> {
  const descriptor = openSync(path, 'wx', 0o444);
  const { maxSize = Infinity } = options;
  let size = 0;
  const input = new PackInput(hash, (bytes) => {
    size += bytes.length;
    if (size > maxSize) throw refusedPack(`it is larger than the limit of ${maxSize} bytes`);
    writeFileSync(descriptor, bytes);
  });
  try {
    const pack = yield* new Indexer(path, hash, options).run(input, descriptor);
    fsyncSync(descriptor);
    return pack;
  } catch (error) {
    if (!(error instanceof MalformedData)) throw error;
    throw new PlaitError(
      'corrupt-pack',
      error.truncated
        ? `The pack ended early, after ${input.offset + input.available} bytes, so nothing was taken from it. If a connection was cut, try again.`
        : `The pack is damaged, so nothing was taken from it: ${error.message}. Try again; if this repeats, the copy that it came from needs repair.`,
    );
  } finally {
    closeSync(descriptor);
  }
}

export function indexPackFile(path: string, hash: HashAlgorithm, options: IndexOptions) {
  const chunks = chunksOfFile(path);
  const input = new PackInput(hash, () => undefined);
  try {
    const pack = readFrom(chunks, new Indexer(path, hash, options).run(input, null));
    if (input.available > 0 || chunks()) throw new MalformedData('data follows its end');
    return pack;
  } catch (error) {
    if (!(error instanceof MalformedData)) throw error;
    throw new PlaitError('corrupt-pack', `The pack ${path} is damaged: ${error.message}.`, {
      path,
    });
  }
}

class Indexer {
  private readonly catalogue: PackCatalogue;
  private readonly links: LinkReader;
  /** By row, a bit for each type that some link expects it to have. */
  private readonly expectedTypes: number[] = [];
  private readonly isHere: (rawIds: Uint8Array, start: number) => boolean;
  /** Blobs that are here already and were too large to compare as they passed. */
  private readonly uncompared: number[] = [];

  constructor(
    private readonly path: string,
    private readonly hash: HashAlgorithm,
    private readonly options: IndexOptions,
  ) {
    const catalogue = (this.catalogue = new PackCatalogue(hash));
    this.isHere = options.view ? presenceIn(options.view) : () => false;
    this.links = new LinkReader(hash, (rawIds, start, type) => {
      const row = catalogue.rowOf(rawIds, start);
      while (this.expectedTypes.length <= row) this.expectedTypes.push(0);
      this.expectedTypes[row] |= 1 << typeCodes[type];
    });
  }

  /** `descriptor` is that of a pack that we are writing, and so may complete. */
  *run(input: PackInput, descriptor: number | null): Reading<IndexedPack> {
    const { catalogue, options } = this;
    const { ids, rows, offsets, crcs, heldTypes } = catalogue;
    const label = descriptor === null ? 'Indexing objects' : 'Receiving objects';
    yield* new PackScanner(input, catalogue, this.watch).scan(options, label);
    const file = new RandomAccessFile(this.path);
    try {
      const memory = options.view?.config.getInteger('core.deltaBaseCacheLimit');
      const resolver = new DeltaResolver(file, catalogue, this.watch, options, memory);
      for (const entry of this.uncompared) {
        this.compare(rows[entry], 'blob', resolver.readEntry(entry).data);
      }
      const mayComplete = descriptor !== null && options.completesThin;
      const lacking = resolver.resolve((row) => (mayComplete ? this.copyHere(row) : null));
      if (mayComplete && lacking.length > 0) this.append(lacking, descriptor);
    } finally {
      file.close();
    }
    const isMet = (expected: number, row: number) =>
      expected === 0 || expected === 1 << heldTypes[row];
    return {
      ...{ ids, rows, offsets, crcs, checksum: catalogue.checksum },
      byteCount: catalogue.end + this.hash.byteLength,
      isSelfContained: !this.links.hasGaps && this.expectedTypes.every(isMet),
      holds: (id) => heldTypes[ids.findId(id)] > 0,
    };
  }

  private readonly watch: ObjectWatcher = (row, type, data, base) => {
    const { ids, rows } = this.catalogue;
    if (this.isHere(ids.bytes, row * ids.idLength)) {
      if (data) this.compare(row, type, data);
      else this.uncompared.push(rows.length - 1);
    }
    if (!data || type === 'blob') return undefined;
    this.options.inspect?.(ids.idOf(row), type, data);
    return this.links.read(type, data, base);
  };

  private copyHere(row: number): RawObject | null {
    return this.options.view?.objects.tryRead(this.catalogue.ids.idOf(row)) ?? null;
  }

  /** SHA-1 collisions can be made, and the newcomer must not take the place of what is here. */
  private compare(row: number, type: ObjectType, data: Buffer): void {
    let here: RawObject | null;
    try {
      here = this.copyHere(row);
    } catch (error) {
      // A sound copy of a damaged object is welcome.
      if (error instanceof PlaitError) return;
      throw error;
    }
    if (!here || (here.type === type && here.data.equals(data))) return;
    const id = this.catalogue.ids.idOf(row);
    throw new MalformedData(`its object ${id} differs from the one here that has the same id`);
  }

  private append(bases: number[], descriptor: number): void {
    const { catalogue } = this;
    for (const row of bases) {
      const { type, data } = this.options.view!.objects.read(catalogue.ids.idOf(row));
      const bytes = Buffer.concat([formatPackEntry(type, data.length), deflateSync(data)]);
      const entry = catalogue.addEntry(catalogue.end, crc32(bytes));
      catalogue.identify(entry, catalogue.ids.rawIdOf(row), type);
      this.links.read(type, data);
      writeAt(descriptor, bytes, catalogue.end);
      catalogue.end += bytes.length;
      this.options.throwIfCancelled?.();
    }
    writeAt(descriptor, formatPackHeader(catalogue.rows.length), 0);
    const digest = createHash(this.hash.name);
    const chunks = chunksOfFile(this.path, 0, catalogue.end);
    for (let chunk = chunks(); chunk; chunk = chunks()) digest.update(chunk);
    catalogue.checksum = digest.digest();
    writeAt(descriptor, catalogue.checksum, catalogue.end);
  }
}
