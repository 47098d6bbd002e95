import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { readConfigFile } from '../store/config/config-loader';
import { lstatIfPresent } from '../store/disk/stat-data';
import type { Repository } from '../store/repository';

export const submoduleIgnoreLevels = ['all', 'dirty', 'untracked', 'none'] as const;
export type SubmoduleIgnore = (typeof submoduleIgnoreLevels)[number];

export interface SubmoduleState {
  /** The commit checked out there; the recorded one when there is none. */
  head: ObjectId;
  hasChanges: boolean;
  hasUntracked: boolean;
}

/** How much of the submodule at each path the settings say to overlook, where they say. */
export function submoduleIgnoreSettings(repository: Repository) {
  const { config, env } = repository;
  const path = `${repository.requireWorkTree()}/.gitmodules`;
  const levels = new Map<ByteString, ByteString | undefined>();
  if (lstatIfPresent(path)?.isFile()) {
    const modules = readConfigFile({ scope: 'local', path }, env);
    for (const name of modules.subsections('submodule')) {
      const key = `submodule.${name}.ignore`;
      levels.set(modules.get(`submodule.${name}.path`) ?? '', config.get(key) ?? modules.get(key));
    }
  }
  return (submodule: ByteString): SubmoduleIgnore | undefined => {
    const level = levels.get(submodule) ?? config.get('diff.ignoreSubmodules');
    return submoduleIgnoreLevels.find((known) => known === level);
  };
}
