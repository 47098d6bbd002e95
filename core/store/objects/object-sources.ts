import { existsSync, realpathSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { hasErrorCode, type PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { unquotePath } from '../../format/quote';
import { isAbsentError, listFolder, readFileIfPresent, unlessAbsent } from '../disk/files';
import { LooseObjects } from './loose-objects';
import { Pack, PackCaches } from './pack';

const maxAlternateDepth = 5;

/**
 * Where objects are at the moment: a folder, its alternates and their packs. Each pack keeps its
 * own index, so a multi-pack-index adds nothing that we need.
 */
export class ObjectSources {
  /** The repository's own comes first. */
  folders: LooseObjects[] = [];
  /** The pack that last held what was asked for comes first. */
  packs: Pack[] = [];
  /** Why an object that should be here may not be found. */
  problems: string[] = [];
  private readonly caches = new PackCaches();
  private readonly rawId: Buffer;

  constructor(
    private readonly roots: string[],
    private readonly hash: HashAlgorithm,
  ) {
    this.rawId = Buffer.alloc(hash.byteLength);
    this.rescan();
  }

  /** Follows a repack or a fetch. True when the packs or folders changed. */
  rescan(): boolean {
    const folderCount = this.folders.length;
    this.problems = [];
    const folders = new Set<string>();
    for (const root of this.roots) this.addWithAlternates(root, folders, 0);
    this.folders = [...folders].map((folder) => new LooseObjects(folder, this.hash));

    const unseen = new Set([...folders].flatMap(listPacks));
    const gone = this.packs.filter((pack) => !unseen.has(pack.path));
    const kept = this.packs.filter((pack) => unseen.delete(pack.path));
    const added = [...unseen].flatMap((path) => this.openPack(path) ?? []);
    for (const pack of gone) pack.close();
    this.packs = [...kept, ...added.sort((a, b) => b.index.count - a.index.count)];
    return gone.length > 0 || added.length > 0 || folders.size !== folderCount;
  }

  /** Tries every copy, and looks again when a repack has moved things meanwhile. */
  search<T>(
    id: ObjectId,
    fromPack: (pack: Pack, offset: number) => T | null,
    fromLoose: (loose: LooseObjects) => T | null,
    mayRescan = true,
  ): T | null {
    const { rawId } = this;
    if (id.length !== this.hash.hexLength || rawId.write(id, 'hex') !== rawId.length) return null;
    let damage: PlaitError | undefined;
    do {
      const { packs, folders } = this;
      for (let position = 0; position < packs.length + folders.length; position++) {
        try {
          let found: T | null;
          if (position < packs.length) {
            const offset = packs[position].index.find(rawId, 0);
            found = offset < 0 ? null : fromPack(packs[position], offset);
            if (found !== null) this.prefer(position);
          } else {
            found = fromLoose(folders[position - packs.length]);
          }
          if (found !== null) return found;
        } catch (error) {
          if (hasErrorCode(error, 'corrupt-pack', 'corrupt-object')) damage ??= error;
          else if (!isAbsentError(error)) throw error;
        }
      }
    } while (mayRescan && this.rescan());
    if (damage) throw damage;
    return null;
  }

  /** The pack or loose file that holds it. */
  locate(id: ObjectId, mayRescan = true): string | null {
    return this.search(
      id,
      (pack) => pack.path,
      (loose) => (loose.has(id) ? loose.pathOf(id) : null),
      mayRescan,
    );
  }

  findByPrefix(prefix: string): ObjectId[] {
    for (let isFresh = false; ; isFresh = true) {
      try {
        const packed = this.packs.flatMap((pack) => pack.index.findByPrefix(prefix));
        const loose = this.folders.flatMap((folder) => folder.findByPrefix(prefix));
        const ids = [...new Set([...packed, ...loose])].sort();
        if (ids.length > 0 || isFresh) return ids;
        this.rescan();
      } catch (error) {
        if (!isAbsentError(error) || !this.rescan()) throw error;
      }
    }
  }

  /** Marks an existing copy as new, so that a prune spares it until a ref points at it. */
  freshen(id: ObjectId): boolean {
    const path = this.locate(id, false);
    // A cruft pack keeps a time for each object, which touching the pack would not renew.
    if (!path || (path.endsWith('.pack') && existsSync(path.replace(/pack$/, 'mtimes'))))
      return false;
    try {
      const now = new Date();
      utimesSync(path, now, now);
      // A crash can leave a loose file empty; writing the object again mends it.
      return (
        path.endsWith('.pack') ||
        this.search(
          id,
          () => null,
          (loose) => loose.info(id),
        ) !== null
      );
    } catch {
      return false;
    }
  }

  prefer(position: number): void {
    if (position > 0) this.packs.unshift(...this.packs.splice(position, 1));
  }

  close(): void {
    for (const pack of this.packs) pack.close();
  }

  private openPack(path: string): Pack | null {
    try {
      return unlessAbsent(() => new Pack(path, this.hash, this.caches));
    } catch (error) {
      if (!hasErrorCode(error, 'corrupt-pack')) throw error;
      this.problems.push(error.message);
      return null;
    }
  }

  private addWithAlternates(folder: string, found: Set<string>, depth: number): void {
    if (!existsSync(folder)) {
      this.problems.push(`The object folder ${folder} does not exist.`);
      // It keeps its place, so that a write can never land in an alternate.
      found.add(folder);
      return;
    }
    const real = realpathSync(folder);
    if (found.has(real)) return;
    if (depth > maxAlternateDepth) {
      this.problems.push(
        `${real} is more than ${maxAlternateDepth} alternates away, so it is not read.`,
      );
      return;
    }
    found.add(real);
    const list = readFileIfPresent(join(real, 'info', 'alternates'))?.toString('latin1') ?? '';
    for (const line of list.split(/\r?\n/)) {
      if (line === '' || line.startsWith('#')) continue;
      const path = toDisplayText(unquotePath(line)?.path ?? line);
      this.addWithAlternates(resolve(real, path), found, depth + 1);
    }
  }
}

function listPacks(objectsFolder: string): string[] {
  const folder = join(objectsFolder, 'pack');
  const names = new Set(listFolder(folder).map(({ name }) => name));
  return [...names]
    .filter((name) => name.endsWith('.pack') && names.has(name.replace(/\.pack$/, '.idx')))
    .map((name) => join(folder, toDisplayText(name)));
}
