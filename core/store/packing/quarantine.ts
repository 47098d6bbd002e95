import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { toByteString, toDisplayText } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';
import { quotePath } from '../../format/quote';
import { listFolder } from '../disk/files';
import { applySharing, makeFolders, sharingOf, type Sharing } from '../disk/permissions';
import type { Environment } from '../environment';
import type { Repository } from '../repository';
import { movePackFile } from './pack-files';

/** A reader finds a pack by its index, so that comes last; its guard against a repack comes first. */
const placingOrder = ['.keep', '.promisor', '.pack', '.rev', '.idx'];

/** An objects folder for what has arrived but is not yet trusted. Always `discard` it. */
export class Quarantine {
  readonly folder: string;
  readonly packFolder: string;
  /** Makes Git, or Plait, see these objects beside the repository's, and write new ones here. */
  readonly env: Environment;
  private readonly sharing: Sharing | null;

  constructor(private readonly repository: Repository) {
    const { objectsFolder, config, env } = repository;
    this.sharing = sharingOf(config);
    // Git's prune knows this name, so it clears what a killed process leaves.
    this.folder = fs.mkdtempSync(join(objectsFolder, 'tmp_objdir-incoming-'));
    this.packFolder = join(this.folder, 'pack');
    const alternates = [env.GIT_ALTERNATE_OBJECT_DIRECTORIES, asListItem(objectsFolder)];
    this.env = {
      GIT_OBJECT_DIRECTORY: this.folder,
      GIT_QUARANTINE_PATH: this.folder,
      GIT_ALTERNATE_OBJECT_DIRECTORIES: alternates.filter(Boolean).join(delimiter),
    };
    try {
      applySharing(this.folder, this.sharing);
      makeFolders(this.packFolder, this.sharing);
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Moves everything into the repository, with whatever a hook has added. */
  admit(): void {
    const { objectsFolder, objects } = this.repository;
    const rank = (name: string) => placingOrder.findIndex((ending) => name.endsWith(ending));
    for (const { name: subfolder } of listFolder(this.folder)) {
      if (!/^(pack|[0-9a-f]{2})$/.test(subfolder)) continue;
      const names = listFolder(join(this.folder, subfolder))
        .map(({ name }) => toDisplayText(name))
        .filter((name) => !name.startsWith('tmp_'))
        .sort((a, b) => rank(a) - rank(b));
      makeFolders(join(objectsFolder, subfolder), this.sharing);
      for (const name of names) {
        const [from, to] = [this.folder, objectsFolder].map((top) => join(top, subfolder, name));
        movePackFile(from, to, this.sharing);
      }
    }
    objects.refresh();
  }

  /** Tells a repack to leave a pack alone. Gives the file, or null if another has done so already. */
  keep(packName: string, reason: string): string | null {
    const folder = join(this.repository.objectsFolder, 'pack');
    const path = join(folder, `${packName}.keep`);
    makeFolders(folder, this.sharing);
    try {
      fs.writeFileSync(path, reason && `${reason}\n`, { flag: 'wx' });
    } catch (error) {
      if (systemErrorCode(error) === 'EEXIST') return null;
      fs.rmSync(path, { force: true });
      throw error;
    }
    applySharing(path, this.sharing);
    return path;
  }

  discard(): void {
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

function asListItem(path: string): string {
  if (!path.includes(delimiter) && !path.startsWith('"')) return path;
  const quoted = quotePath(toByteString(path));
  return quoted.startsWith('"') ? quoted : `"${quoted}"`;
}
