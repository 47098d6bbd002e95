import type { ObjectId } from '../format/hash';
import { hashObject, type ObjectInfo, type ObjectType, type RawObject } from '../format/object';
import { ObjectDatabase } from '../store/objects/object-database';

/** Reads through to a repository's objects, and keeps what is written in memory. */
export class MemoryObjects extends ObjectDatabase {
  protected readonly held = new Map<ObjectId, RawObject>();

  constructor(private readonly stored: ObjectDatabase) {
    super(stored.folder, stored.hash);
  }

  override write(type: ObjectType, data: Uint8Array): ObjectId {
    const id = hashObject(type, data, this.hash);
    this.held.set(id, { type, data: Buffer.from(data.buffer, data.byteOffset, data.length) });
    return id;
  }

  /** Writes all that is held into the repository, each object after those it was made from. */
  save(): void {
    for (const { type, data } of this.held.values()) this.stored.write(type, data);
    this.held.clear();
  }

  override has(id: ObjectId): boolean {
    return this.held.has(id) || this.stored.has(id);
  }

  override info(id: ObjectId): ObjectInfo | null {
    const object = this.held.get(id);
    return object ? { type: object.type, size: object.data.length } : this.stored.info(id);
  }

  override tryRead(id: ObjectId): RawObject | null {
    return this.held.get(id) ?? this.stored.tryRead(id);
  }

  override findByPrefix(prefix: string): ObjectId[] {
    const held = [...this.held.keys()].filter((id) => id.startsWith(prefix));
    return [...new Set([...held, ...this.stored.findByPrefix(prefix)])].sort();
  }

  override peekCommit(ids: Uint8Array, idStart: number, output: Uint8Array): number {
    return this.stored.peekCommit(ids, idStart, output);
  }

  override automaticAbbreviationLength(): number {
    return this.stored.automaticAbbreviationLength();
  }

  override missing(id: ObjectId) {
    return this.stored.missing(id);
  }
}
