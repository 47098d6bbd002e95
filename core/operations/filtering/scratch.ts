import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { everyPath } from '../../format/patterns/pathspec';
import { readIndex, updateIndex } from '../../store/index-file';
import { indexFromTree, writeTree } from '../../store/index-tree';
import { openRepository, type Repository } from '../../store/repository';
import { resetToTree } from '../../worktree/checkout';
import { stagePaths } from '../../worktree/staging';
import { Worktree } from '../../worktree/worktree';

export const usualScratchName = '.git-rewrite';
const mark = 'plait-filter-branch';
const remove = (path: string) => rmSync(path, { recursive: true, force: true });

/** `-d` may name any folder, and only one that a filter run has left is ever deleted. */
function makeFolder(folder: string, force: boolean): void {
  if (existsSync(folder)) {
    const names = readdirSync(folder);
    const isLeftOver = names.includes(mark) || basename(folder) === usualScratchName;
    if (!force || (names.length > 0 && !isLeftOver)) {
      const wayOut = force ? 'It holds other files, so' : 'Delete it with -f, or';
      throw new PlaitError(
        'already-exists',
        `${folder} already exists. ${wayOut} name another with -d.`,
      );
    }
    remove(folder);
  }
  for (const name of ['t', 'map']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, mark), '');
}

/** Gives whether the folder is now empty. */
function removeEmptyFolders(folder: Buffer): boolean {
  const entries = readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
  let left = entries.length;
  for (const entry of entries.filter((it) => it.isDirectory())) {
    const path = Buffer.concat([folder, Buffer.from('/'), entry.name]);
    if (!removeEmptyFolders(path)) continue;
    rmdirSync(path);
    left--;
  }
  return left === 0;
}

/** The temporary folder of `filter-branch`, with a working tree and an index for the filters. */
export class Scratch {
  readonly launch;
  private readonly repository: Repository;
  private readonly worktree: Worktree;
  /** An index filter leaves the index telling nothing about the files. */
  private isIndexAstray = false;

  constructor(
    { gitDir, env, configOverrides }: Repository,
    readonly folder: string,
    force: boolean,
  ) {
    makeFolder(folder, force);
    const cwd = join(folder, 't');
    const own = { GIT_DIR: gitDir, GIT_WORK_TREE: '.', GIT_INDEX_FILE: join(folder, 'index') };
    this.launch = { cwd, env: { ...own, PLAIT_NO_UNDO: '1' } };
    this.repository = openRepository(cwd, {
      env: { ...env, ...own },
      configOverrides: [...configOverrides, 'core.sparseCheckout=false', 'core.splitIndex=false'],
    });
    this.worktree = new Worktree(this.repository);
  }

  /** For the shell's `map`. */
  noteResult(commit: ObjectId, result: readonly ObjectId[]): void {
    writeFileSync(join(this.folder, 'map', commit), result.map((id) => `${id}\n`).join(''));
  }

  /** Checks a tree out, lets `filter` change the files, and stages whatever is there then. */
  filterFiles(tree: ObjectId, filter: () => void): void {
    const { repository, worktree } = this;
    const { root } = worktree;
    if (this.isIndexAstray) {
      for (const name of readdirSync(root, 'buffer'))
        rmSync(Buffer.concat([Buffer.from(`${root}/`), name]), { recursive: true });
    }
    removeEmptyFolders(Buffer.from(root));
    resetToTree(worktree, tree);
    filter();
    updateIndex(repository, (it) => stagePaths(worktree, it, everyPath, { force: true }).index);
  }

  /** Without a tree, `filter` gets the index as it is. */
  filterIndex(tree: ObjectId | null, filter: () => void): void {
    const { repository } = this;
    if (tree) updateIndex(repository, () => indexFromTree(repository.objects, tree));
    this.isIndexAstray = true;
    filter();
  }

  writeTree(): ObjectId {
    return writeTree(this.repository.objects, readIndex(this.repository)).id;
  }

  close(): void {
    this.worktree.close();
    this.repository.close();
    remove(this.folder);
  }
}
