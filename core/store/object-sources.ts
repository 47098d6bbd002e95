import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toDisplayText } from '../format/bytes';
import { hasErrorCode } from '../format/errors';
import type { HashAlgorithm } from '../format/hash';
import { unquotePath } from '../format/quote';
import { listFolder, readFileIfPresent, unlessAbsent } from './files';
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

  constructor(
    private readonly roots: string[],
    private readonly hash: HashAlgorithm,
  ) {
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
