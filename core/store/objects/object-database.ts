import type { ByteString } from '../../format/bytes';
import { parseCommit, type Commit } from '../../format/commit';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import {
  corruptObject,
  hashObject,
  type ObjectInfo,
  type ObjectType,
  type RawObject,
} from '../../format/object';
import { parseTag, type Tag } from '../../format/tag';
import { Mode, parseTree, TreeCursor, type TreeEntry } from '../../format/tree';
import { isAbsentError } from '../disk/files';
import type { LooseObjects } from './loose-objects';
import { ObjectSources } from './object-sources';
import type { Pack } from './pack';
import { PromisedObjects } from './promised-objects';

interface ObjectDatabaseOptions {
  /** Besides those in `info/alternates`. */
  alternates?: string[];
  replacements?: () => Map<ObjectId, ObjectId>;
  partialClone?: boolean;
  /** Applies `core.sharedRepository` to a new file or folder. */
  share?: (path: string) => void;
}

const maxReplaceDepth = 5;
const maxTagDepth = 1000;

export class ObjectDatabase {
  readonly promised = new PromisedObjects((id) => this.hasSinceRefresh(id));
  private openedSources: ObjectSources | undefined;

  constructor(
    readonly folder: string,
    readonly hash: HashAlgorithm,
    private readonly options: ObjectDatabaseOptions = {},
  ) {}

  has(id: ObjectId): boolean {
    return id === this.hash.emptyTree || this.sources.locate(id) !== null;
  }

  /** `has` for many ids that may well be absent: it does not look for new packs each time. */
  hasSinceRefresh(id: ObjectId): boolean {
    return id === this.hash.emptyTree || this.sources.locate(id, false) !== null;
  }

  info(id: ObjectId): ObjectInfo | null {
    if (id === this.hash.emptyTree) return { type: 'tree', size: 0 };
    const actual = this.replaced(id);
    return this.searchOrFetch(
      actual,
      (pack, offset) => pack.info(offset, actual),
      (loose) => loose.info(actual),
    );
  }

  /** Cheaper than `info`. Null when the object is absent. */
  sizeOf(id: ObjectId): number | null {
    if (id === this.hash.emptyTree) return 0;
    const actual = this.replaced(id);
    return this.searchOrFetch(
      actual,
      (pack, offset) => pack.sizeAt(offset, actual),
      (loose) => loose.info(actual)?.size ?? null,
    );
  }

  /** Null when the object is absent. A damaged one throws, unless a sound copy exists. */
  tryRead(id: ObjectId): RawObject | null {
    if (id === this.hash.emptyTree) return { type: 'tree', data: Buffer.alloc(0) };
    const actual = this.replaced(id);
    return this.searchOrFetch(
      actual,
      (pack, offset) => pack.read(offset, actual),
      (loose) => loose.read(actual),
    );
  }

  /** In a partial clone, gets those that are missing in one request. Throws if one stays missing. */
  prefetch(ids: ObjectId[]): void {
    if (!this.promised.supplier) return;
    this.promised.fetch(ids);
    const absent = ids.find((id) => !this.has(id));
    if (absent) throw this.missing(absent);
  }

  read(id: ObjectId): RawObject {
    const object = this.tryRead(id);
    if (!object) throw this.missing(id);
    return object;
  }

  readAs(id: ObjectId, type: ObjectType): Buffer {
    const object = this.read(id);
    if (object.type !== type) throw wrongType(id, object.type, type);
    return object.data;
  }

  /**
   * `readAs` for passes over much of history. It is quicker, but the bytes last only until the next
   * object is borrowed.
   */
  borrow(id: ObjectId, type: ObjectType): Buffer {
    const actual = this.replaced(id);
    const object = this.sources.search(
      actual,
      (pack, offset) => pack.borrow(offset, actual),
      (loose) => loose.read(actual),
      false,
    );
    return object?.type === type ? object.data : this.readAs(id, type);
  }

  readCommit(id: ObjectId): Commit {
    return parseCommit(this.readAs(id, 'commit'), id);
  }

  readTree(id: ObjectId): TreeEntry[] {
    return parseTree(this.readAs(id, 'tree'), id);
  }

  readTag(id: ObjectId): Tag {
    return parseTag(this.readAs(id, 'tag'), id);
  }

  readBlob(id: ObjectId): Buffer {
    return this.readAs(id, 'blob');
  }

  /**
   * The hot path of a walk: fills `output` with the start of a packed commit, ignoring replace refs.
   * Gives the length, or 0 where the caller must read the commit in the ordinary way.
   */
  peekCommit(ids: Uint8Array, idStart: number, output: Uint8Array): number {
    const { packs } = this.sources;
    try {
      for (let position = 0; position < packs.length; position++) {
        const pack = packs[position];
        const offset = pack.findCommit(ids, idStart);
        if (offset < 0) continue;
        this.sources.prefer(position);
        return pack.peekCommit(offset, output);
      }
    } catch (error) {
      if (!isAbsentError(error) && !hasErrorCode(error, 'corrupt-pack')) throw error;
    }
    return 0;
  }

  /** Follows tags to whatever they finally point at. */
  peel(id: ObjectId): { id: ObjectId; type: ObjectType } {
    const outermost = id;
    for (let depth = 0; depth <= maxTagDepth; depth++) {
      const type = this.info(id)?.type;
      if (!type) throw this.missing(id);
      if (type !== 'tag') return { id, type };
      id = this.readTag(id).object;
    }
    throw corruptObject(outermost, `it leads through more than ${maxTagDepth} tags`);
  }

  /** Follows tags, and a commit to its tree, until an object of this type. */
  peelTo(id: ObjectId, type: ObjectType): ObjectId {
    if (type === 'tag' && this.info(id)?.type === 'tag') return id;
    const peeled = this.peel(id);
    if (peeled.type === type) return peeled.id;
    if (peeled.type === 'commit' && type === 'tree') return this.readCommit(peeled.id).tree;
    throw wrongType(peeled.id, peeled.type, type);
  }

  /** The empty path gives the tree itself. */
  entryAt(tree: ObjectId, path: ByteString): TreeEntry | null {
    let entry: TreeEntry = { mode: Mode.tree, name: '', id: tree };
    for (const name of path === '' ? [] : path.split('/')) {
      if (entry.mode !== Mode.tree) return null;
      const cursor = new TreeCursor(this.readAs(entry.id, 'tree'), entry.id);
      do {
        if (!cursor.next()) return null;
      } while (cursor.nameEnd - cursor.nameStart !== name.length || cursor.name !== name);
      entry = { mode: cursor.mode, name, id: cursor.id };
    }
    return entry;
  }

  /** `prefix` has at least two hexadecimal digits, in lower case. */
  findByPrefix(prefix: string): ObjectId[] {
    return this.sources.findByPrefix(prefix);
  }

  /** The shortest unique prefix. By default it is as long as Git deems safe for this many objects. */
  abbreviate(id: ObjectId, minLength = this.automaticAbbreviationLength()): string {
    let length = Math.max(minLength, 4);
    for (const other of this.findByPrefix(id.slice(0, length))) {
      while (other !== id && other.startsWith(id.slice(0, length))) length++;
    }
    return id.slice(0, length);
  }

  automaticAbbreviationLength(): number {
    const count = this.sources.packs.reduce((sum, pack) => sum + pack.index.count, 0);
    return Math.max(7, Math.ceil(count.toString(2).length / 2));
  }

  write(type: ObjectType, data: Uint8Array): ObjectId {
    const id = hashObject(type, data, this.hash);
    if (!this.sources.freshen(id)) {
      const share = this.options.share ?? (() => undefined);
      this.sources.folders[0].write(id, type, data, share);
    }
    return id;
  }

  /** Lets go of packs that a repack removed. Reads find new packs without this. */
  refresh(): void {
    this.openedSources?.rescan();
  }

  close(): void {
    this.openedSources?.close();
    this.openedSources = undefined;
  }

  missing(id: ObjectId): PlaitError {
    const { problems } = this.sources;
    const explanation = this.options.partialClone
      ? this.promised.explanation
      : (problems[0] ?? 'Fetch it from a remote, or copy it from another clone.');
    const message = `Object ${id} is missing from this repository. ${explanation}`;
    return new PlaitError('missing-object', message, { id });
  }

  /** The packs and folders themselves, for work on objects as they are stored. */
  get sources(): ObjectSources {
    const { alternates = [] } = this.options;
    return (this.openedSources ??= new ObjectSources([this.folder, ...alternates], this.hash));
  }

  private replaced(original: ObjectId): ObjectId {
    let id = original;
    const replacements = this.options.replacements?.();
    for (let depth = 0; depth <= maxReplaceDepth; depth++) {
      const next = replacements?.get(id);
      if (!next) return id;
      id = next;
    }
    throw corruptObject(
      original,
      `its replace refs form a cycle, or a chain of over ${maxReplaceDepth}`,
    );
  }

  private searchOrFetch<T>(
    id: ObjectId,
    fromPack: (pack: Pack, offset: number) => T | null,
    fromLoose: (loose: LooseObjects) => T | null,
  ): T | null {
    const found = this.sources.search(id, fromPack, fromLoose);
    return (
      found ?? (this.promised.fetchAround(id) ? this.sources.search(id, fromPack, fromLoose) : null)
    );
  }
}

function wrongType(id: ObjectId, actual: ObjectType, wanted: ObjectType): PlaitError {
  const message = `Object ${id} is a ${actual}, but a ${wanted} is needed here.`;
  return new PlaitError('wrong-object-type', message, { id });
}
