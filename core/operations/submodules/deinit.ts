import { PlaitError } from '../../format/errors';
import { describePaths } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { editConfig } from '../../store/config/config-writer';
import { pathInside } from '../../store/discovery';
import { listFolder } from '../../store/disk/files';
import { announceChange } from '../../store/disk/write-observer';
import { readStatus } from '../../worktree/status';
import { emptyFolder } from '../remotes/clone-folder';
import { folderOf, isNamed, listSubmodules, type NamedSubmodule } from './gitmodules';
import { assertNoUncommittedWork, keepDetachedCommits } from './local-work';
import {
  collectFailures,
  fullPath,
  inSubmodule,
  tell,
  withFiles,
  type SubmoduleScope,
} from './scope';

/** A repository that is kept inside the folder would go with it, history and all. */
function assertKeptOutside(scope: SubmoduleScope, folder: string): void {
  const { gitDir } = scope.repository;
  if (pathInside(folder, gitDir) !== null) {
    const message = `Its folder holds a whole repository, ${gitDir}. Move that away first.`;
    throw new PlaitError('would-overwrite', message);
  }
  for (const { path } of listSubmodules(scope.repository)) {
    inSubmodule(scope, path, (inner) => assertKeptOutside(inner, folder));
  }
}

/** Ignored files count too: a folder that holds a build is soon too large for undo to keep. */
function assertOnlyCommittedFiles(scope: SubmoduleScope): void {
  withFiles(scope, (worktree) => {
    assertNoUncommittedWork(worktree, { ignoreSubmodules: 'none' });
    const { ignored } = readStatus(worktree, { renames: false, ignored: 'matching' });
    if (ignored.length === 0) return;
    const paths = describePaths(ignored.map((path) => fullPath(scope, path)));
    const message = `It holds the ignored ${paths}. Move that away, or delete it with -f.`;
    throw new PlaitError('would-overwrite', message);
  });
  for (const { path } of listSubmodules(scope.repository))
    inSubmodule(scope, path, assertOnlyCommittedFiles);
}

function deinitOne(scope: SubmoduleScope, submodule: NamedSubmodule, force?: boolean): void {
  const { repository } = scope;
  const { path, name, id } = submodule;
  const folder = folderOf(repository, path);
  const clear = () => {
    announceChange(repository, [folder]);
    emptyFolder(folder);
    tell(scope, path, { kind: 'cleared' });
  };
  const wasCheckedOut = inSubmodule(scope, path, (inner) => {
    assertKeptOutside(inner, folder);
    if (!force) assertOnlyCommittedFiles(inner);
    keepDetachedCommits(inner, inner.repository.objects.has(id) ? [id] : []);
    clear();
    editConfig(inner.repository, 'local', (document) => document.unset('core.worktree'));
    return true;
  });
  if (!wasCheckedOut && listFolder(folder).length > 0) {
    if (!force) throw new PlaitError('would-overwrite', 'Its folder holds files. Move them away.');
    clear();
  }
  if (editConfig(repository, 'local', (document) => document.removeSection(`submodule.${name}`))) {
    tell(scope, path, { kind: 'unregistered', name, url: submodule.declared('url') ?? '' });
  }
}

/** Empties each folder and forgets the settings. The repositories stay in `.git/modules`. */
export function deinitSubmodules(
  scope: SubmoduleScope,
  { pathspec, force }: { pathspec?: Pathspec; force?: boolean },
) {
  const submodules = listSubmodules(scope.repository, pathspec).filter(isNamed);
  const heading = (path: string) => `The submodule ${describePaths([path])} was left as it is.`;
  return collectFailures(scope, submodules, heading, (submodule) => {
    deinitOne(scope, submodule, force);
    return [];
  });
}
