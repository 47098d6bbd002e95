import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { expect } from 'vitest';
import type { TestRepository } from './git';

/** Every file, symlink and folder with its permissions and bytes, by byte-string path. */
export function filesIn(root: string, isWanted: (name: string) => boolean = () => true) {
  const files: Record<string, string> = {};
  const locate = (path: string) =>
    Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, 'latin1')]);
  const visit = (prefix: string) => {
    for (const name of readdirSync(locate(prefix), 'latin1')) {
      if (prefix === '' && !isWanted(name)) continue;
      const place = locate(prefix + name);
      const stats = lstatSync(place);
      const permissions = (stats.mode & 0o7777).toString(8);
      if (stats.isSymbolicLink()) files[prefix + name] = `-> ${readlinkSync(place, 'latin1')}`;
      else if (stats.isFile())
        files[prefix + name] = `${permissions} ${readFileSync(place, 'latin1')}`;
      else files[`${prefix}${name}/`] = permissions;
      if (stats.isDirectory()) visit(`${prefix}${name}/`);
    }
  };
  visit('');
  return files;
}

export const workingFilesOf = (git: TestRepository) => filesIn(git.path, (name) => name !== '.git');

/** All that undo promises to bring back, as Git reports it. It writes nothing. */
export function snapshotOf(git: TestRepository) {
  const output = (...args: string[]) => git.run(args).stdout;
  const [gitDir, commonDir, isBare] = git
    .git(
      'rev-parse',
      '--path-format=absolute',
      '--git-dir',
      '--git-common-dir',
      '--is-bare-repository',
    )
    .split('\n');
  const isState = (name: string) =>
    /^(HEAD$|MERGE_|BISECT_|CHERRY|REVERT|SQUASH|sequencer|rebase-)/.test(name);
  return {
    refs: output('for-each-ref', '--format=%(refname) %(objectname) %(symref)'),
    stashes: output('log', '-g', '--format=%H %gs', 'refs/stash', '--'),
    index: output('ls-files', '--stage', '-v'),
    state: filesIn(gitDir, isState),
    config: readFileSync(`${commonDir}/config`, 'latin1'),
    files: isBare === 'true' ? {} : workingFilesOf(git),
  };
}

/** Takes away every object that only a reflog, or nothing, holds. */
export function pruneEverything(git: TestRepository) {
  git.git('reflog', 'expire', '--expire=now', '--all');
  git.git('gc', '-q', '--prune=now');
}

export function expectSound(git: TestRepository) {
  const { status, stdout, stderr } = git.run(['fsck', '--full', '--strict', '--no-dangling']);
  expect({ status, stdout, stderr: stderr.replace(/^notice:.*\n/gm, '') }).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
}
