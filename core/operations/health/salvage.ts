import { mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { hashObject } from '../../format/object';
import { unlessDamaged } from '../../history/objects/reach';
import { RandomAccessFile } from '../../store/disk/random-access-file';
import { readText } from '../../store/disk/text-files';
import { idsIn, packEndings, statsOf, takeInventory } from '../../store/objects/inventory';
import type { PackJob } from '../../store/packing/job';
import { PackSalvage, type OutsideBases } from '../../store/packing/pack-salvage';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import {
  receivePack,
  type IncomingPack,
  type ReceiveOptions,
} from '../../transport/packs/incoming';
import { assertMayDelete } from '../maintenance/collection';
import { withGcLock } from '../maintenance/gc-lock';
import { syncFolder } from '../maintenance/new-packs';
import { dropMultiPackIndex } from '../maintenance/sweep';
import { checkStorage } from './storage-check';

export interface Salvaged {
  savedCount: number;
  /** Where the damaged files are now; null if there were none. */
  folder: string | null;
}

function basesIn({ objects, hash }: StoredView, path: string): OutsideBases {
  const pack = objects.sources.packs.find((it) => it.path === path);
  const offsetOf = (id: ObjectId) => pack!.index.find(Buffer.from(id, 'hex'), 0);
  let ids: Map<number, ObjectId> | undefined;
  return (base) =>
    unlessDamaged(() => {
      ids ??= new Map(pack ? [...idsIn(pack)].map((id) => [offsetOf(id), id]) : []);
      const id = typeof base === 'string' ? base : ids.get(base);
      const object = id ? objects.tryRead(id) : null;
      return object && hashObject(object.type, object.data, hash) === id ? object : null;
    });
}

/** What a damaged pack file still holds, as a sound pack in quarantine. Close it. */
export function salvagePack(
  view: StoredView,
  path: string,
  job: ReceiveOptions = {},
): IncomingPack {
  const file = new RandomAccessFile(path);
  try {
    const pieces = new PackSalvage(file, view.hash, job, basesIn(view, path)).pack();
    const promisor = readText(path.replace(/\.pack$/, '.promisor')) ?? undefined;
    return receivePack(view, () => pieces.next().value, { ...job, promisor });
  } finally {
    file.close();
  }
}

export const damagedFolderOf = ({ commonDir }: Repository) => join(commonDir, 'plait-damaged');

/**
 * Saves what each damaged pack still holds in a new one. Damaged files then move to `plait-damaged`
 * in the Git folder, where they trouble no reader and a better tool can still be tried on them.
 */
export function salvage(repository: Repository, job: PackJob = {}): Salvaged {
  assertMayDelete(repository);
  const result: Salvaged = { savedCount: 0, folder: null };
  const setAside = (path: string, name: string) => {
    const parent = damagedFolderOf(repository);
    mkdirSync(parent, { recursive: true });
    result.folder ??= mkdtempSync(join(parent, `${new Date().toISOString().slice(0, 10)}-`));
    renameSync(path, join(result.folder, name));
  };
  const work = (view: StoredView) => {
    const files = checkStorage(view, job).files.filter(({ isOwn }) => isOwn);
    if (files.length === 0)
      throw new PlaitError('nothing-to-do', 'No object file of this repository is damaged.');
    for (const { kind, path, ids } of files) {
      if (kind === 'loose') {
        setAside(path, ids[0]);
        continue;
      }
      const stem = path.replace(/\.pack$/, '');
      const incoming = salvagePack(view, path, job);
      try {
        incoming.accept({ keepFor: readText(`${stem}.keep`)?.trim() });
        syncFolder(dirname(path));
        result.savedCount += incoming.objectCount;
        dropMultiPackIndex(takeInventory(view));
        // Where only the index was damaged, the new pack can be the old one, mended in place.
        if (basename(stem) === `pack-${incoming.checksum}`) continue;
        view.close();
        for (const file of packEndings.map((ending) => `${stem}.${ending}`)) {
          if (statsOf(file)) setAside(file, basename(file));
        }
      } finally {
        incoming.close();
      }
    }
  };
  try {
    withGcLock(repository, {}, () => withStoredView(repository, {}, work));
  } finally {
    repository.close();
  }
  return result;
}
