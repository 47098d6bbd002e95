import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { toFailure } from '../../core/format/errors';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';

export function open(repo: TestRepository, { cwd = '.', env = {}, configOverrides = [] } = {}) {
  return openRepository(join(repo.path, cwd), { env: { ...repo.env, ...env }, configOverrides });
}

/** A second copy, for Git to do in one what Plait does in the other. */
export function twinOf(repo: TestRepository) {
  const twin = new TestRepository(tempFolder('repo'), repo.baseEnv);
  cpSync(repo.path, twin.path, { recursive: true, filter: (path) => !path.endsWith('.sample') });
  twin.time = repo.time;
  return twin;
}

export function failureOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return toFailure(error);
  }
  throw new Error('expected a failure');
}

/** Every file under a Git folder that holds refs, logs or settings, with its content. */
export function refFiles(gitDir: string) {
  const paths = readdirSync(gitDir, { recursive: true, encoding: 'utf8' })
    .filter(
      (path) => !/^(objects|hooks)|index$/.test(path) && statSync(join(gitDir, path)).isFile(),
    )
    .sort();
  return Object.fromEntries(
    paths.map((path) => [path, readFileSync(join(gitDir, path), 'latin1')]),
  );
}

/** In the form of `gitRefLines`. */
export function refLines(repository, prefix?: string) {
  return repository.refs.list(prefix).map(({ name, id, target = '' }) => `${name} ${id} ${target}`);
}

export function gitRefLines(repo: TestRepository, cwd = '.') {
  const { stdout } = repo.run(['for-each-ref', '--format=%(refname) %(objectname) %(symref)'], {
    cwd,
  });
  return stdout.split('\n').slice(0, -1);
}

export const isRoot = process.geteuid?.() === 0;
