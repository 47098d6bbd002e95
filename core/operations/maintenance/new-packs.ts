import { closeSync, fsyncSync, openSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { formatPackIndex } from '../../format/packs/pack-index-format';
import { formatPackMtimes } from '../../format/packs/pack-mtimes';
import { sharingOf } from '../../store/disk/permissions';
import { ObjectList, Role } from '../../store/packing/object-list';
import { placeFile } from '../../store/packing/pack-files';
import { indexPackFile } from '../../store/packing/pack-indexer';
import type { PackOptions } from '../../store/packing/pack-plan';
import { Quarantine } from '../../store/packing/quarantine';
import { savePack } from '../../store/packing/save-pack';
import type { StoredView } from '../../store/packing/stored-view';

/** Makes the names in a folder outlast a power cut. Windows has no such call, nor the need. */
export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function selectionOf(list: ObjectList, rows: readonly number[]): ObjectList {
  const { bytes, idLength } = list.ids;
  const chosen = new ObjectList(idLength);
  for (const row of rows) {
    chosen.add(
      bytes,
      row * idLength,
      list.typeOf(row),
      Role.sent,
      list.nameKeys[row],
      list.pathKeys[row],
    );
  }
  return chosen;
}

/**
 * Writes a pack out of readers' sight, reads it back and computes every id anew, and only then puts
 * it in place. Gives its stem. With `timeOf` it is a cruft pack.
 */
export function addVerifiedPack(
  view: StoredView,
  list: ObjectList,
  options: PackOptions,
  timeOf?: (id: ObjectId) => number,
): string {
  const { hash } = view;
  const quarantine = new Quarantine(view);
  try {
    const { path, checksum } = savePack(view, list, join(quarantine.packFolder, 'pack'), options);
    const stem = path.replace(/\.pack$/, '');
    const found = indexPackFile(path, hash, {
      throwIfCancelled: options.throwIfCancelled,
      onProgress: (it) =>
        options.onProgress?.({ ...it, label: it.bytes ? 'Verifying objects' : 'Verifying deltas' }),
    });
    if (!formatPackIndex(found, hash).equals(readFileSync(`${stem}.idx`))) {
      throw new PlaitError(
        'corrupt-pack',
        'The new pack did not read back as it should, so it was thrown away and nothing was deleted. Some object here is damaged: check the repository in Health, or with plait-git fsck.',
      );
    }
    if (timeOf) {
      const ids = list.roles.map((_, row) => list.ids.idOf(row)).sort();
      const times = formatPackMtimes(ids.map(timeOf), checksum, hash);
      placeFile(`${stem}.mtimes`, times, sharingOf(view.config));
    }
    quarantine.admit();
    const folder = join(view.objects.sources.folders[0].folder, 'pack');
    const placed = join(folder, basename(stem));
    // The very same pack may have been here as cruft.
    if (!timeOf) rmSync(`${placed}.mtimes`, { force: true });
    syncFolder(folder);
    return placed;
  } finally {
    quarantine.discard();
  }
}
