import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { locateGitDir } from '../../store/discovery';
import type { Environment } from '../../store/environment';
import { initRepository } from '../../store/init';

/** The folder may be new, or hold files already. Gives its path. */
export function createRepository(
  parent: string,
  name: string,
  initialBranch: ByteString,
  env: Environment,
): string {
  if (/[/\\]|^\.(\.|git)?$/i.test(name)) {
    throw new PlaitError(
      'invalid-name',
      `"${name}" cannot name a repository. Give the name of one folder.`,
    );
  }
  const path = join(parent, name);
  if (locateGitDir(join(path, '.git')) ?? locateGitDir(path)) {
    throw new PlaitError('already-exists', `${path} is a repository already. Open it instead.`);
  }
  initRepository(path, { env, initialBranch });
  return path;
}
