import { statSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { hashObject } from '../../format/object';
import { parsePackMtimes } from '../../format/packs/pack-mtimes';
import { listFolder, readFileIfPresent, unlessAbsent } from '../disk/files';
import type { Repository } from '../repository';
import type { Pack } from './pack';

export interface StoredPack {
  pack: Pack;
  /** Its path without the ending. */
  stem: string;
  stats: Stats;
  isKept: boolean;
  isPromisor: boolean;
  isCruft: boolean;
}

/** What a repository's own objects folder holds at one moment. */
export interface Inventory {
  folder: string;
  packs: StoredPack[];
  loose: Map<ObjectId, Stats>;
  /** Files among these that are no object and no part of a whole pack. */
  garbage: { path: string; stats: Stats }[];
}

export const packEndings = ['bitmap', 'pack', 'idx', 'rev', 'mtimes', 'promisor', 'keep'];

export const statsOf = (path: string) => unlessAbsent(() => statSync(path));

export function takeInventory({ objects, hash }: Repository): Inventory {
  objects.refresh();
  const { folder } = objects.sources.folders[0];
  const inventory: Inventory = { folder, packs: [], loose: new Map(), garbage: [] };
  const namesIn = (path: string) => listFolder(path).map(({ name }) => toDisplayText(name));
  const noteGarbage = (path: string) => {
    const stats = statsOf(path);
    if (stats) inventory.garbage.push({ path, stats });
  };

  for (const subfolder of namesIn(folder).filter((name) => /^[0-9a-f]{2}$/.test(name))) {
    for (const name of namesIn(join(folder, subfolder))) {
      const path = join(folder, subfolder, name);
      const stats = isObjectId(subfolder + name, hash) && statsOf(path);
      if (stats) inventory.loose.set(subfolder + name, stats);
      else noteGarbage(path);
    }
  }

  const packFolder = join(folder, 'pack');
  const files = new Set(namesIn(packFolder).map((name) => join(packFolder, name)));
  for (const pack of objects.sources.packs) {
    const stats = dirname(pack.path) === packFolder && statsOf(pack.path);
    if (!stats) continue;
    const stem = pack.path.replace(/\.pack$/, '');
    const [isKept, isPromisor, isCruft] = ['keep', 'promisor', 'mtimes'].map((ending) =>
      files.has(`${stem}.${ending}`),
    );
    inventory.packs.push({ pack, stem, stats, isKept, isPromisor, isCruft });
  }
  for (const path of files) {
    const [, stem, ending] = /^(.*)\.(\w+)$/s.exec(path) ?? [];
    const isOfPack =
      packEndings.includes(ending) && ['pack', 'idx'].every((it) => files.has(`${stem}.${it}`));
    if (!isOfPack && !path.startsWith(join(packFolder, 'multi-pack-index'))) noteGarbage(path);
  }
  return inventory;
}

export const secondsOf = ({ mtimeMs }: Stats) => Math.floor(mtimeMs / 1000);

/** When the object at each position was last written. A pack is never older than what it holds. */
export function timesIn({ pack, stem, stats, isCruft }: StoredPack, hash: HashAlgorithm) {
  const file = isCruft ? readFileIfPresent(`${stem}.mtimes`) : null;
  const ofPack: (position: number) => number = () => secondsOf(stats);
  return (file && parsePackMtimes(file, pack.index.count, hash)) ?? ofPack;
}

export function* idsIn({ index }: Pack): Generator<ObjectId> {
  for (let position = 0; position < index.count; position++) {
    yield index.idAt(position).toString('hex');
  }
}

/** For before another copy is deleted, which may be the only good one. */
export function holdsSoundly(pack: Pack, id: ObjectId, hash: HashAlgorithm): boolean {
  const offset = pack.index.find(Buffer.from(id, 'hex'), 0);
  if (offset < 0) return false;
  try {
    const { type, data } = pack.read(offset, id);
    return hashObject(type, data, hash) === id;
  } catch (error) {
    if (hasErrorCode(error, 'corrupt-pack')) return false;
    throw error;
  }
}
