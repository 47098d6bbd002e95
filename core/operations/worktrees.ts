import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { describePaths } from '../format/path';
import { Mode } from '../format/tree';
import { locateGitDir } from '../store/discovery';
import { announceChange } from '../store/disk/write-observer';
import { readIndex } from '../store/index-file';
import type { RefState } from '../store/refs/ref-transaction';
import { openRepository, type Repository } from '../store/repository';
import type { RemoteBranch } from '../store/upstream';
import {
  checkFreeForWorktree,
  createWorktree,
  forgetWorktree,
  lockWorktree,
  pruneWorktrees,
  requireLinked,
  requireUnlocked,
} from '../store/worktree-admin';
import { listWorktrees, type ListedWorktree as WorktreeRecord } from '../store/worktrees';
import { isNestedRepository } from '../worktree/nested';
import { readStatus } from '../worktree/status';
import { withWorktree, type Worktree, type WorktreeOptions } from '../worktree/worktree';
import { assertBranchIsFree, createBranch, deleteBranch, noSuchBranch } from './branches';
import { assertHooksMayRun, notifyHook } from './hooks';
import { reset } from './reset';
import type { Destination } from './switch';

/** How programs run in the other worktree; without a policy it is trusted. */
type Settings = Omit<WorktreeOptions, 'observer'>;

interface NewWorktree extends Settings {
  folder: string;
  destination: Exclude<Destination, { kind: 'orphan' }>;
  /** Even on a branch that another worktree has. */
  force?: boolean;
  noCheckout?: boolean;
  lockReason?: ByteString;
}

interface AddedWorktree {
  record: WorktreeRecord;
  upstream: RemoteBranch | null;
  hookStatus: number;
}

/** Opens another worktree of the repository. What is done there is not journalled file by file. */
export function inLinkedWorktree<T>(
  { env, configOverrides }: Repository,
  { path }: Pick<WorktreeRecord, 'path'>,
  settings: Settings,
  work: (worktree: Worktree) => T,
): T {
  const own = Object.entries(env).filter(
    ([name]) => !/^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE)$/.test(name),
  );
  const linked = openRepository(path, { env: Object.fromEntries(own), configOverrides });
  try {
    return withWorktree(linked, settings, work);
  } finally {
    linked.close();
  }
}

function fill(worktree: Worktree): number {
  const { refs, hash } = worktree.repository;
  reset(worktree, 'hard');
  assertHooksMayRun(worktree, ['post-checkout']);
  const args = [hash.nullId, refs.head().id ?? hash.nullId, '1'];
  return notifyHook(worktree, 'post-checkout', { args });
}

function headFor(
  repository: Repository,
  { destination, force }: NewWorktree,
): NonNullable<RefState> {
  if (destination.kind === 'detached') return destination.commit;
  const target = `refs/heads/${destination.name}`;
  if (destination.kind === 'new') return { target };
  if (!repository.refs.exists(target)) throw noSuchBranch(destination.name);
  if (!force) assertBranchIsFree(repository, target);
  return { target };
}

/** As `git worktree add`. If it throws, no folder and no new branch are left. */
export function addWorktree(repository: Repository, request: NewWorktree): AddedWorktree {
  const { destination, lockReason } = request;
  const folder = resolve(repository.cwd, request.folder);
  checkFreeForWorktree(repository, folder);
  const head = headFor(repository, request);
  const wasThere = existsSync(folder);
  announceChange(repository, [folder]);
  const branch = destination.kind === 'new' ? createBranch(repository, destination) : null;
  let record: WorktreeRecord | undefined;
  try {
    record = createWorktree(repository, folder, head);
    const hookStatus = request.noCheckout ? 0 : inLinkedWorktree(repository, record, request, fill);
    if (lockReason !== undefined) lockWorktree(repository, record, lockReason);
    return { record, upstream: branch?.upstream ?? null, hookStatus };
  } catch (error) {
    if (record) {
      rmSync(record.path, { recursive: true, force: true });
      if (wasThere) mkdirSync(record.path);
      forgetWorktree(record);
    }
    if (branch?.update.from === null) deleteBranch(repository, branch.update.name, { force: true });
    throw error;
  }
}

/** The paths whose work would go with the folder. Ignored files are not among them. */
function unsavedPaths(worktree: Worktree): ByteString[] {
  const { repository } = worktree;
  const status = readStatus(worktree, { renames: false, ignoreSubmodules: 'none' });
  const submodules = readIndex(repository).entries.filter(
    ({ mode, path }) => mode === Mode.submodule && isNestedRepository(repository, path),
  );
  const files = [...status.staged, ...status.unstaged].map(({ after }) => after);
  const listed = [...files, ...status.conflicts, ...status.unjudged, ...submodules];
  return [...new Set([...listed.map(({ path }) => path), ...status.untracked])];
}

function assertRemovable(
  repository: Repository,
  { path, gitDir, isCurrent }: WorktreeRecord,
): void {
  const refuse = (problem: string) => new PlaitError('in-use', `The worktree ${path} ${problem}.`);
  if (isCurrent) throw refuse('is the one in use. Remove it from another');
  if (!existsSync(path)) return;
  if (locateGitDir(join(path, '.git'))?.gitDir !== gitDir) {
    throw refuse('no longer belongs to this repository, so it is left alone. Prune it instead');
  }
  const inner = listWorktrees(repository).find((it) => it.path.startsWith(path + sep));
  if (inner) throw refuse(`holds another, ${inner.path}. Remove that first`);
}

/** Deletes a linked worktree and its folder. Unless forced, changes there are `would-overwrite`. */
export function removeWorktree(
  repository: Repository,
  record: WorktreeRecord,
  options: Settings & { force?: boolean; evenIfLocked?: boolean } = {},
): void {
  const { path, gitDir } = record;
  requireLinked(record);
  if (!options.evenIfLocked) requireUnlocked(record);
  assertRemovable(repository, record);
  const exists = existsSync(path);
  const paths =
    exists && !options.force ? inLinkedWorktree(repository, record, options, unsavedPaths) : [];
  if (paths.length > 0) {
    const message = `The worktree ${path} has work that would be lost: ${describePaths(paths)}. Commit or stash it, or force the removal.`;
    throw new PlaitError('would-overwrite', message, { paths });
  }
  announceChange(repository, exists ? [path, gitDir] : [gitDir]);
  if (exists) rmSync(path, { recursive: true, maxRetries: 3 });
  forgetWorktree(record, options);
}

/** Forgets worktrees whose folders are gone. */
export function pruneMissingWorktrees(
  repository: Repository,
  { unusedSince = Infinity, dryRun = false } = {},
) {
  const stale = pruneWorktrees(repository, { unusedSince, dryRun: true });
  if (dryRun) return stale;
  announceChange(
    repository,
    stale.map(({ gitDir }) => gitDir),
  );
  for (const record of stale) forgetWorktree(record);
  return stale;
}
