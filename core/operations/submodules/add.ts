import { join } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { describePaths, leadingFolders } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { readConfigFile } from '../../store/config/config-loader';
import { editConfig } from '../../store/config/config-writer';
import { commonDirOf } from '../../store/discovery';
import { readIndex } from '../../store/index-file';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { folderNameFor } from '../../transport/address';
import { IgnoreRules } from '../../worktree/ignore';
import { isNestedRepository } from '../../worktree/nested';
import type { Worktree } from '../../worktree/worktree';
import { addFiles } from '../changes/add';
import { switchTo, type Destination } from '../switch';
import { editGitmodules, folderOf, gitFolderOf, gitmodules } from './gitmodules';
import { isActive, isBlank, readGitmodules } from './gitmodules';
import { placeRepository, type CloneChoices } from './placing';
import { inSubmodule, withFiles, type SubmoduleScope } from './scope';
import { resolveUrl } from './urls';

export interface NewSubmodule extends CloneChoices {
  url: ByteString;
  /** From the top. */
  path: ByteString;
  /** The path by default. */
  name?: ByteString;
  /** Takes an ignored path, and a repository left under this name by an earlier submodule. */
  force?: boolean;
}

export const pathSuggestedBy = (url: ByteString) => toByteString(folderNameFor(toDisplayText(url)));

function assertMayAdd(repository: Repository, { path, name = path, force }: NewSubmodule): void {
  const index = readIndex(repository);
  const taken = (message: string) => new PlaitError('already-exists', message);
  folderOf(repository, path);
  gitFolderOf(repository, { name, path });
  const tracked =
    [...leadingFolders(path), path].find((it) => index.has(it)) ??
    index.entries.find((entry) => entry.path.startsWith(`${path}/`))?.path;
  if (tracked !== undefined) {
    throw taken(`${describePaths([tracked])} is tracked already. Choose another folder.`);
  }
  const other = readGitmodules(repository, index).get(`submodule.${name}.path`);
  if (other !== undefined && other !== path) {
    throw taken(`The name is in use for ${describePaths([other])}. Choose another.`);
  }
  if (!force && new IgnoreRules(repository, index).isIgnored(path, true)) {
    const message = `${describePaths([path])} is ignored. Choose another folder, or stop ignoring it.`;
    throw new PlaitError('bad-argument', message);
  }
}

/** The half of `submodule add` that uses the network. A repository that is there already is taken as it is. */
export function obtainSubmodule(scope: SubmoduleScope, request: NewSubmodule): void {
  const { repository } = scope;
  const { path, name = path, branch, depth, references, dissociate } = request;
  const url = resolveUrl(repository, request.url);
  assertMayAdd(repository, request);
  if (!isNestedRepository(repository, path)) {
    const gitDir = gitFolderOf(repository, { name, path });
    const left = () =>
      readConfigFile({ scope: 'local', path: join(gitDir, 'config') }, repository.env);
    if (commonDirOf(gitDir) && !request.force && left().get('remote.origin.url') !== url) {
      const message = `An earlier submodule with another URL left its repository in ${gitDir}. Give this one another name, or force it to take that repository.`;
      throw new PlaitError('already-exists', message);
    }
    const choices = { branch: branch === '.' ? undefined : branch, depth, references, dissociate };
    placeRepository(scope, { name, path }, () => url, choices);
  }
  inSubmodule(scope, path, (inner) => {
    const { branch: current, id } = inner.repository.refs.head();
    if (id === null) {
      const message = `${describePaths([path])} has no commit to record yet. Make one there, and add it again.`;
      throw new PlaitError('nothing-to-do', message);
    }
    if (!isBlank(inner.repository)) return;
    const place: Destination = current
      ? { kind: 'branch', name: plainRefName(current) }
      : { kind: 'detached', commit: id };
    const options = { discardChanges: true, onOutput: scope.onOutput };
    withFiles(inner, (worktree) => switchTo(worktree, place, options));
  });
}

/** The half that writes here: `.gitmodules`, the index and the config. */
export function recordSubmodule(worktree: Worktree, request: NewSubmodule): void {
  const { repository } = worktree;
  const { path, name = path, url, branch } = request;
  const key = `submodule.${name}`;
  const resolved = resolveUrl(repository, url);
  assertMayAdd(repository, request);
  if (!isNestedRepository(repository, path)) {
    throw new PlaitError('not-found', `${describePaths([path])} holds no repository.`);
  }
  editGitmodules(worktree, (document) => {
    document.set(`${key}.path`, path);
    document.set(`${key}.url`, url);
    if (branch) document.set(`${key}.branch`, branch);
  });
  addFiles(worktree, literalPathspec([gitmodules, path]), { force: true });
  const isCovered =
    repository.config.entry('submodule.active') && isActive(repository, { name, path });
  editConfig(repository, 'local', (document) => {
    document.set(`${key}.url`, resolved);
    if (!isCovered) document.set(`${key}.active`, 'true');
  });
}
