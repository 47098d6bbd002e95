import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
  cpSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { parsePathspec } from '../../core/format/patterns/pathspec';
import { updateIndex } from '../../core/store/index-file';
import { openRepository } from '../../core/store/repository';
import { stagePaths, type StageOptions, type StageResult } from '../../core/worktree/staging';
import { withWorktree, type Worktree, type WorktreeOptions } from '../../core/worktree/worktree';
import { tempFolder, TestRepository } from './git';
import type { seededRandom } from './random';

export function inTestWorktree<T>(
  test: TestRepository,
  work: (worktree: Worktree) => T,
  options: WorktreeOptions = {},
) {
  const repository = openRepository(test.path, { env: test.env });
  try {
    return withWorktree(repository, options, work);
  } finally {
    repository.close();
  }
}

/** Plait's `git add`. */
export function stage(
  test: TestRepository,
  paths: string[] = [],
  options: StageOptions & WorktreeOptions = {},
) {
  let result!: StageResult;
  const work = (worktree: Worktree) =>
    updateIndex(worktree.repository, (index) => {
      result = stagePaths(worktree, index, parsePathspec(paths), options);
      return result.index;
    });
  inTestWorktree(test, work, options);
  return result;
}

/** A second repository in the same state, so that Git and Plait can each change one. */
export function twinOf(test: TestRepository) {
  const twin = new TestRepository(tempFolder('twin'), test.baseEnv);
  cpSync(test.path, twin.path, { recursive: true, verbatimSymlinks: true });
  for (const each of [test, twin]) each.run(['update-index', '-q', '--unmerged', '--refresh']);
  return twin;
}

/** Every file, symlink and folder of a working tree, with its content. */
export function filesOf(test: TestRepository, folder = '', files: Record<string, string> = {}) {
  const place = (path: string) => Buffer.from(join(test.path, path), 'latin1');
  for (const name of readdirSync(place(folder), 'latin1')) {
    if (name === '.git') continue;
    const path = folder + name;
    const stats = lstatSync(place(path));
    if (stats.isSymbolicLink()) files[path] = `-> ${readlinkSync(place(path))}`;
    else if (stats.isFile())
      files[path] = (stats.mode & 0o100 ? 'x ' : '') + readFileSync(place(path), 'latin1');
    else filesOf(test, `${path}/`, Object.assign(files, { [`${path}/`]: '' }));
  }
  return files;
}

export function stateOf(test: TestRepository) {
  return { files: filesOf(test), index: test.git('ls-files', '-s', '-v') };
}

type Random = ReturnType<typeof seededRandom>;

/** Few names, so that paths often collide and swap between file and folder. */
export function randomPath(random: Random) {
  const names = ['a', 'b', 'a.o', 'a-b', 'c d'];
  return Array.from({ length: 1 + random.below(3) }, () => random.pick(names)).join('/');
}

/** Writes, removes or changes the kind of a few paths, clearing away whatever is in their way. */
export function scramble(test: TestRepository, random: Random, count: number) {
  for (let left = count; left > 0; left--) {
    const existing = Object.keys(filesOf(test)).filter((path) => !path.startsWith('.'));
    const name =
      existing.length > 0 && random.chance(0.4) ? random.pick(existing) : randomPath(random);
    const path = join(test.path, name.replace(/\/$/, ''));
    let above = test.path;
    for (const part of name.replace(/\/$/, '').split('/').slice(0, -1)) {
      above = join(above, part);
      if (!lstatSync(above, { throwIfNoEntry: false })?.isDirectory())
        rmSync(above, { force: true });
    }
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { recursive: true, force: true });
    const kind = random.below(10);
    if (kind === 0) symlinkSync(random.pick(['nowhere', 'elsewhere']), path);
    else if (kind > 2) writeFileSync(path, `${random.below(6)}\n`.repeat(1 + random.below(2)));
    if (kind === 3) chmodSync(path, 0o755);
  }
}

/** The seeds of a random comparison. PLAIT_TEST_ROUNDS multiplies them, for a longer hunt. */
export function seeds(count: number) {
  return Array.from(
    { length: count * Number(process.env.PLAIT_TEST_ROUNDS ?? 1) },
    (_, seed) => seed,
  );
}
