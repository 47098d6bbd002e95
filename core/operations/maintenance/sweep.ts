import { rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { dropCommitGraphNaming } from '../../history/table/commit-graph-files';
import { listFolder } from '../../store/disk/files';
import {
  packEndings,
  secondsOf,
  statsOf,
  type Inventory,
  type StoredPack,
} from '../../store/objects/inventory';
import type { Repository } from '../../store/repository';
import { moveBoundary } from '../../store/shallow-file';
import type { Collection } from './collection';
import type { Expiry } from './expiry';

/** However short the grace period, a temporary file this young may be another program's work. */
const temporaryFileSeconds = 24 * 60 * 60;

export const loosePathOf = ({ folder }: Inventory, id: ObjectId) =>
  join(folder, id.slice(0, 2), id.slice(2));

/** Passes over any that has been written again since the inventory. */
export function deleteLoose(inventory: Inventory, ids: readonly ObjectId[]): void {
  const folders = new Set<string>();
  for (const id of ids) {
    const path = loosePathOf(inventory, id);
    if (statsOf(path)?.mtimeMs === inventory.loose.get(id)?.mtimeMs) rmSync(path, { force: true });
    folders.add(dirname(path));
  }
  for (const folder of folders) {
    try {
      rmdirSync(folder);
    } catch (error) {
      if (!systemErrorCode(error)) throw error;
    }
  }
}

/** With its bitmap and reverse index. Every pack has an index of its own besides. */
export function dropMultiPackIndex({ folder }: Inventory): void {
  const names = listFolder(join(folder, 'pack')).map(({ name }) => name);
  for (const name of names.filter((it) => it.startsWith('multi-pack-index')).sort()) {
    rmSync(join(folder, 'pack', name), { recursive: true, force: true });
  }
}

function deletePacks(inventory: Inventory, packs: readonly StoredPack[]): void {
  if (packs.length > 0) dropMultiPackIndex(inventory);
  for (const { pack, stem, stats } of packs) {
    if (statsOf(`${stem}.keep`) || statsOf(pack.path)?.mtimeMs !== stats.mtimeMs) continue;
    pack.close();
    for (const ending of packEndings.filter((it) => it !== 'keep')) {
      rmSync(`${stem}.${ending}`, { force: true, maxRetries: 3, recursive: true });
    }
  }
}

/** What describes objects goes before they do, so that a kill leaves nothing that points at a hole. */
export function sweep(
  { view, reach, inventory }: Collection,
  doomed: { packs: readonly StoredPack[]; loose: readonly ObjectId[] },
): void {
  if (doomed.packs.length + doomed.loose.length === 0) return;
  dropCommitGraphNaming(view, (rawIds, start) => reach.list.ids.find(rawIds, start) < 0);
  deletePacks(inventory, doomed.packs);
  deleteLoose(inventory, doomed.loose);
  view.refresh();
  moveBoundary(view, {
    shallow: [],
    unshallow: [...view.shallow].filter((id) => !view.objects.has(id)),
  });
}

/** What killed programs left behind. A pack without an index stays: it may be the only copy. */
function staleFiles({ objects }: Repository, { folder, garbage }: Inventory, expiry: Expiry) {
  const isLeftOver = (path: string) =>
    /^(tmp_|\.tmp-)/.test(basename(path)) ||
    (/\.(idx|rev|bitmap|mtimes)$/.test(path) && !statsOf(path.replace(/\w+$/, 'pack')));
  const atTop = listFolder(objects.folder).map(({ name }) => join(folder, toDisplayText(name)));
  const limit = Math.min(expiry, Date.now() / 1000 - temporaryFileSeconds);
  return [...atTop, ...garbage.map(({ path }) => path)].filter(isLeftOver).filter((path) => {
    const stats = statsOf(path);
    return stats && secondsOf(stats) <= limit;
  });
}

export function deleteStaleFiles(repository: Repository, inventory: Inventory, expiry: Expiry) {
  for (const path of staleFiles(repository, inventory, expiry)) {
    rmSync(path, { recursive: true, force: true });
  }
}
