import { appendFileSync, constants, copyFileSync, existsSync, linkSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { listFolder } from '../../store/disk/files';
import { readText } from '../../store/disk/text-files';
import type { Repository } from '../../store/repository';

const isObjectFolder = (name: string) => /^(pack|[0-9a-f]{2})$/.test(name);
const isObjectFile = (name: string) => /^([0-9a-f]{38,}|[^.]+\.(pack|idx|rev|mtimes))$/.test(name);

export const alternatesFileOf = (objectsFolder: string) =>
  join(objectsFolder, 'info', 'alternates');

export function borrowObjects(repository: Repository, folder: string): void {
  mkdirSync(join(repository.objectsFolder, 'info'), { recursive: true });
  appendFileSync(alternatesFileOf(repository.objectsFolder), `${folder}\n`);
  repository.objects.refresh();
}

function linkOrCopy(from: string, to: string, mayLink: boolean): void {
  if (existsSync(to)) return;
  try {
    if (mayLink) return linkSync(from, to);
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
  }
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
}

/** Takes the files of an object folder on this machine. Gives the folders that it borrows from. */
export function copyObjects(
  repository: Repository,
  from: string,
  { mayLink = true, throwIfCancelled }: { mayLink?: boolean; throwIfCancelled?: () => void },
): string[] {
  // Through a link, a repository could have any file of the user's copied into its clone.
  const refuseLink = (path: string) =>
    new PlaitError('unsafe-path', `${path} is a symbolic link. Clone with --no-local.`);
  for (const folder of listFolder(from).filter(({ name }) => isObjectFolder(name))) {
    const [source, target] = [from, repository.objectsFolder].map((it) => join(it, folder.name));
    if (folder.isSymbolicLink()) throw refuseLink(source);
    mkdirSync(target, { recursive: true });
    for (const file of listFolder(source).filter(({ name }) => isObjectFile(name))) {
      throwIfCancelled?.();
      if (!file.isFile()) throw refuseLink(join(source, file.name));
      linkOrCopy(join(source, file.name), join(target, file.name), mayLink);
    }
  }
  repository.objects.refresh();
  const lines = readText(alternatesFileOf(from))?.split(/\r?\n/) ?? [];
  return lines.filter((it) => /^[^#]/.test(it)).map((line) => resolve(from, toDisplayText(line)));
}
