import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from '../../store/repository';
import { readStateFile, writeStateFile } from '../../store/state-files';
import { isRebasing, patchesFolder, stateFolder } from './state';
import type { StateFiles } from './state-format';

/** Where the folder is put together and taken apart, so that it is never there by halves. */
export const scratchFolder = `${stateFolder}.tmp`;

const remove = ({ gitDir }: Repository, name: string) =>
  rmSync(join(gitDir, name), { recursive: true, force: true });

/** In the order given, passing over those that are right already. */
export function writeStateFiles(repository: Repository, folder: string, files: StateFiles): void {
  for (const [name, text] of Object.entries(files)) {
    const path = `${folder}/${name}`;
    if (readStateFile(repository, path) === text) continue;
    if (text === null) remove(repository, path);
    else writeStateFile(repository, path, text);
  }
}

function removeFolder(repository: Repository, name: string): void {
  const { gitDir } = repository;
  if (!existsSync(join(gitDir, name))) return;
  remove(repository, scratchFolder);
  renameSync(join(gitDir, name), join(gitDir, scratchFolder));
  remove(repository, scratchFolder);
}

export function hasStateFolder({ gitDir }: Repository): boolean {
  return existsSync(join(gitDir, stateFolder));
}

export function createStateFolder(repository: Repository, files: StateFiles): void {
  const { gitDir } = repository;
  remove(repository, scratchFolder);
  writeStateFiles(repository, scratchFolder, files);
  renameSync(join(gitDir, scratchFolder), join(gitDir, stateFolder));
}

/** For once a rebase that Git made of patches has a folder of steps. */
export function removePatchesFolder(repository: Repository): void {
  if (readStateFile(repository, `${patchesFolder}/rebasing`) !== null)
    removeFolder(repository, patchesFolder);
}

export function removeStateFolder(repository: Repository): void {
  removePatchesFolder(repository);
  removeFolder(repository, stateFolder);
  if (isRebasing(repository)) removeFolder(repository, patchesFolder);
}
