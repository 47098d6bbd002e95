import { cpSync, existsSync } from 'node:fs';
import { tempFolder, TestRepository } from './git';

/** Gives a function that makes copies of a repository, which is built when the first is wanted. */
export function builtOnce(build: () => TestRepository) {
  let original: TestRepository | undefined;
  return () => {
    original ??= build();
    const copy = new TestRepository(tempFolder('repo'));
    copy.time = original.time;
    cpSync(original.path, copy.path, { recursive: true, verbatimSymlinks: true });
    if (existsSync(`${copy.path}/.git/index`)) copy.run(['update-index', '-q', '--refresh']);
    return copy;
  };
}
