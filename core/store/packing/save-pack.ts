import { rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatPackIndex, type PackContents } from '../../format/packs/pack-index-format';
import { makeFolders, sharingOf } from '../disk/permissions';
import type { Repository } from '../repository';
import type { ObjectList } from './object-list';
import { movePackFile, placeFile, temporaryPackPath, writeDurably } from './pack-files';
import type { PackOptions } from './pack-plan';
import { writePack, type WrittenPack } from './pack-writer';
import type { StoredView } from './stored-view';

/** Writes `<pathPrefix>-<checksum>.pack` and its index. A failure leaves no part of a file behind. */
export function savePack(
  view: StoredView,
  list: ObjectList,
  pathPrefix: string,
  options: Omit<PackOptions, 'thin'> = {},
): WrittenPack & { path: string } {
  return savePieces(view, writePack(view, list, { ...options, thin: false }), pathPrefix);
}

/** The same for any maker of a pack. */
export function savePieces<Contents extends PackContents>(
  repository: Repository,
  pieces: Generator<Buffer, Contents>,
  pathPrefix: string,
): Contents & { path: string } {
  const sharing = sharingOf(repository.config);
  makeFolders(dirname(pathPrefix), sharing);
  const temporary = temporaryPackPath(dirname(pathPrefix));
  try {
    const pack = writeDurably(temporary, (descriptor) => {
      for (let step = pieces.next(); ; step = pieces.next()) {
        if (step.done) return step.value;
        writeFileSync(descriptor, step.value);
      }
    });
    const stem = `${pathPrefix}-${pack.checksum.toString('hex')}`;
    movePackFile(temporary, `${stem}.pack`, sharing);
    placeFile(`${stem}.idx`, formatPackIndex(pack, repository.hash), sharing);
    return { ...pack, path: `${stem}.pack` };
  } finally {
    rmSync(temporary, { force: true });
  }
}
