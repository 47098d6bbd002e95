import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { describePaths } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { editConfig } from '../../store/config/config-writer';
import type { Repository } from '../../store/repository';
import { parseAddress } from '../../transport/address';
import type { Worktree } from '../../worktree/worktree';
import { editGitmodules, folderOf, gitFolderOf, isActive, isNamed } from './gitmodules';
import { listSubmodules, notDeclared, type NamedSubmodule, type Submodule } from './gitmodules';
import { asStep, fullPath, inSubmodule, tell, type SubmoduleScope } from './scope';
import { isRelativeUrl, resolveUrl, usualRemoteOf } from './urls';

export const updateModes = ['checkout', 'merge', 'rebase', 'none'] as const;
export type UpdateMode = (typeof updateModes)[number];

/** Only the repository's own config may name a command. */
export function declaredMode({ declared }: Submodule): UpdateMode | undefined {
  const value = declared('update');
  const mode = updateModes.find((it) => it === value);
  if (mode || value === undefined) return mode;
  const message = `.gitmodules sets update to ${describePaths([value])}, where only ${updateModes.join(', ')} are allowed: it may not name a command. Correct it.`;
  throw new PlaitError('bad-config', message);
}

/** With `submodule.active`, only what that names is set up unasked. */
export function isWanted(repository: Repository, submodule: Submodule, pathspec?: Pathspec) {
  const isChosen = pathspec !== undefined && !pathspec.isEmpty;
  return (
    isChosen || !repository.config.entry('submodule.active') || isActive(repository, submodule)
  );
}

/** Copies its URL to the config and makes it active. What is set already stays. */
export function initSubmodule(scope: SubmoduleScope, submodule: Submodule): void {
  const { repository } = scope;
  const { config } = repository;
  const { path } = submodule;
  if (!isNamed(submodule)) throw notDeclared(fullPath(scope, path));
  const key = `submodule.${submodule.name}`;
  const declared = submodule.declared('url');
  const isRegistered = config.entry(`${key}.url`) !== undefined;
  if (!isRegistered && !declared) throw notDeclared(fullPath(scope, path));
  folderOf(repository, path);
  gitFolderOf(repository, submodule);
  const url = isRegistered ? undefined : resolveUrl(repository, declared!);
  const mode = declaredMode(submodule);
  const settings = Object.entries({
    active: isActive(repository, submodule) ? undefined : 'true',
    url,
    update: config.entry(`${key}.update`) ? undefined : mode,
  }).filter((setting): setting is [string, string] => setting[1] !== undefined);
  if (settings.length === 0) return;
  editConfig(repository, 'local', (document) => {
    for (const [name, value] of settings) document.set(`${key}.${name}`, value);
  });
  if (url) tell(scope, path, { kind: 'registered', name: submodule.name, url });
}

export function initSubmodules(scope: SubmoduleScope, pathspec?: Pathspec): void {
  for (const submodule of listSubmodules(scope.repository, pathspec)) {
    if (isWanted(scope.repository, submodule, pathspec)) initSubmodule(scope, submodule);
  }
}

/** Has the config, and each submodule's own remote, follow the URLs in `.gitmodules`. */
export function syncSubmodules(
  scope: SubmoduleScope,
  { pathspec, recursive }: { pathspec?: Pathspec; recursive?: boolean } = {},
): void {
  const { repository } = scope;
  for (const submodule of listSubmodules(repository, pathspec).filter(isNamed)) {
    const { path, name } = submodule;
    const declared = submodule.declared('url');
    if (!declared || !isActive(repository, submodule)) continue;
    const url = resolveUrl(repository, declared);
    const address = parseAddress(url);
    const startsAtTop =
      isRelativeUrl(declared) && address.protocol === 'file' && !/^([/\\]|\w+:)/.test(url);
    const upwards = startsAtTop ? '../'.repeat(path.split('/').length) : '';
    tell(scope, path, { kind: 'synced' });
    editConfig(repository, 'local', (document) => document.set(`submodule.${name}.url`, url));
    inSubmodule(scope, path, (inner) =>
      asStep(inner, 'Take the URL from .gitmodules', () => {
        const key = `remote.${usualRemoteOf(inner.repository)}.url`;
        editConfig(inner.repository, 'local', (document) => document.set(key, upwards + url));
        if (recursive) syncSubmodules(inner, { recursive });
      }),
    );
  }
}

function submoduleAt(repository: Repository, path: ByteString): NamedSubmodule {
  const found = listSubmodules(repository).find((it) => it.path === path);
  if (found && isNamed(found)) return found;
  throw new PlaitError('not-found', `No submodule is at ${describePaths([path])}.`);
}

/** Changes `.gitmodules`; null removes the setting. */
export function declareSetting(
  worktree: Worktree,
  path: ByteString,
  setting: 'url' | 'branch',
  value: ByteString | null,
): void {
  const key = `submodule.${submoduleAt(worktree.repository, path).name}.${setting}`;
  if (setting === 'url') resolveUrl(worktree.repository, value ?? '');
  editGitmodules(worktree, (document) =>
    value === null ? document.unset(key) : document.set(key, value),
  );
}
