import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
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

function layoutOf(git: TestRepository) {
  const usual = `${git.path}/.git`;
  if (existsSync(`${usual}/objects`)) return [usual, usual, 'false'];
  const questions = ['--git-dir', '--git-common-dir', '--is-bare-repository'];
  return git.git('rev-parse', '--path-format=absolute', ...questions).split('\n');
}

const listings = new WeakMap<TestRepository, { bytes: string; listing: string }>();

/** Git's list of the index. It is asked again only if the file has changed since the last time. */
export function indexOf(git: TestRepository) {
  const path = `${git.path}/.git/index`;
  const list = () => {
    const { status, stdout, stderr } = git.run(['ls-files', '--stage', '-v']);
    return status === 0 ? stdout : stderr;
  };
  if (!existsSync(path)) return list();
  const bytes = readFileSync(path, 'latin1');
  if (listings.get(git)?.bytes !== bytes) listings.set(git, { bytes, listing: list() });
  return listings.get(git)!.listing;
}

/** All that undo promises to bring back, as Git reports it. It writes nothing. */
export function snapshotOf(git: TestRepository) {
  const output = (...args: string[]) => git.run(args).stdout;
  const [gitDir, commonDir, isBare] = layoutOf(git);
  const refs = output('for-each-ref', '--format=%(refname) %(objectname) %(symref)');
  const isState = (name: string) =>
    /^(HEAD$|MERGE_|BISECT_|CHERRY|REVERT|SQUASH|sequencer|rebase-)/.test(name);
  return {
    refs,
    stashes: /^refs\/stash /m.test(refs)
      ? output('log', '-g', '--format=%H %gs', 'refs/stash', '--')
      : '',
    index: indexOf(git),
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

export const storedObjects = (repo: TestRepository) =>
  repo
    .git('cat-file', '--batch-all-objects', '--batch-check=%(objectname)')
    .split('\n')
    .filter(Boolean);
