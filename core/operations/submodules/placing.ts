import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { toByteString, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { editConfigFile } from '../../store/config/config-writer';
import { commonDirOf, locateGitDir } from '../../store/discovery';
import { listFolder } from '../../store/disk/files';
import { clone, type CloneRequest } from '../remotes/clone';
import { folderOf, gitFolderOf, type NamedSubmodule } from './gitmodules';
import { tell, type SubmoduleScope } from './scope';

export type CloneChoices = Pick<CloneRequest, 'depth' | 'filter' | 'singleBranch'> &
  Pick<CloneRequest, 'references' | 'dissociate' | 'branch'>;
type Place = Pick<NamedSubmodule, 'name' | 'path'>;

/** For `protocol.allow`: the URL came from a repository. */
export const notFromUser = { GIT_PROTOCOL_FROM_USER: '0' };

const wayFrom = (from: string, to: string) => relative(from, to).replaceAll('\\', '/');

function pointAtFolder(gitDir: string, folder: string): void {
  editConfigFile(join(gitDir, 'config'), (document) =>
    document.set('core.worktree', toByteString(wayFrom(gitDir, folder))),
  );
}

/** Gives a submodule its repository, cloned or left from earlier, and checks nothing out. */
export function placeRepository(
  scope: SubmoduleScope,
  submodule: Place,
  url: () => ByteString,
  choices: CloneChoices,
): void {
  const { repository, programs } = scope;
  const folder = folderOf(repository, submodule.path);
  const gitDir = gitFolderOf(repository, submodule);
  const present = locateGitDir(join(folder, '.git'));
  if (present) {
    // A submodule that has moved leaves its old folder behind, and may come back to it.
    if (present.gitDir === gitDir) pointAtFolder(gitDir, folder);
    return;
  }
  if (listFolder(folder).length > 0) {
    const message = 'Its folder holds files but no repository. Move them away first.';
    throw new PlaitError('would-overwrite', message);
  }
  if (!commonDirOf(gitDir)) {
    if (existsSync(gitDir) && listFolder(gitDir).length > 0) {
      const message = `Its Git folder, ${gitDir}, would hold other files or another submodule's. Give it another name.`;
      throw new PlaitError('unsafe-path', message);
    }
    const { env, configOverrides } = repository;
    const request = { url: url(), folder, gitDir, cwd: repository.requireWorkTree() };
    tell(scope, submodule.path, { kind: 'cloning', folder });
    clone(
      { ...choices, ...request, checkout: false, isUserInitiated: false },
      { ...scope, env, configOverrides, policy: programs.policy },
    );
  }
  mkdirSync(folder, { recursive: true });
  pointAtFolder(gitDir, folder);
  writeFileSync(join(folder, '.git'), `gitdir: ${wayFrom(folder, gitDir)}\n`);
}
