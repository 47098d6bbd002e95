import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { indexEntry } from '../../format/index-file/index-entry';
import { Index } from '../../format/index-file/index-state';
import { everyPath, type Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { readRecodedCommit } from '../../history/commit-encoding';
import { identityOf, reflogIdentityOf, type Role } from '../../store/identity';
import { readIndex, updateIndex } from '../../store/index-file';
import {
  assertNoConflicts,
  indexFromTree,
  repairCacheTree,
  writeTree,
} from '../../store/index-tree';
import { abbreviator } from '../../store/objects/abbreviation';
import { writeCommit } from '../../store/objects/commit-writer';
import { plainRefName } from '../../store/refs/ref-names';
import { updateRef, updateRefs } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { applyCheckout } from '../../worktree/checkout';
import { assertNoObstacles, CheckoutPlanner, type Target } from '../../worktree/checkout-planner';
import { IgnoreRules } from '../../worktree/ignore';
import { Inspector } from '../../worktree/inspector';
import { isNestedRepository } from '../../worktree/nested';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { entryFromFile } from '../../worktree/staging';
import { findUntracked } from '../../worktree/untracked';
import { assertAllJudged, findWorkingChanges, headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { clearMergeState } from '../ended-state';
import { resetUpdates } from '../reset';
import { assertAllMatched } from '../restore';
import { stashUpdate } from './entries';

interface StashOptions {
  message?: ByteString;
  pathspec?: Pathspec;
  /** `all` takes ignored files as well. */
  untracked?: boolean | 'all';
  /** Leaves what is staged in place, though the stash has it too. */
  keepIndex?: boolean;
  /** Leaves what is staged at other paths out of the stash, where Git records it too. */
  onlyMatching?: boolean;
  /** Made on the way to something else, so it does not count as a reset. */
  isAutomatic?: boolean;
}

interface NewStash {
  id: ObjectId;
  message: ByteString;
}

interface Selection {
  /** Those that differ between HEAD, the index and the working tree. */
  changed: ByteString[];
  untracked: ByteString[];
}

function headCommitOf({ refs }: Repository): ObjectId {
  const { id } = refs.head();
  if (id !== null) return id;
  throw new PlaitError(
    'nothing-to-do',
    'A stash needs a commit to stand on. Make the first commit.',
  );
}

function untrackedFiles(inspector: Inspector, { untracked, pathspec }: StashOptions): ByteString[] {
  if (!untracked) return [];
  const { repository, index } = inspector;
  const rules = new IgnoreRules(repository, index, { standard: untracked !== 'all' });
  const paths = findUntracked(inspector, { pathspec, rules }).untracked;
  return paths.filter((path) => !path.endsWith('/'));
}

/** Git clears these away too, where nothing is left in them. */
function untrackedFolders(
  inspector: Inspector,
  { untracked, pathspec }: StashOptions,
): ByteString[] {
  if (!untracked) return [];
  return findUntracked(inspector, { pathspec, collapseFolders: true, emptyFolders: true })
    .untracked.filter((path) => path.endsWith('/') && !inspector.repository.prefix.startsWith(path))
    .map((path) => path.slice(0, -1))
    .filter((path) => !isNestedRepository(inspector.repository, path));
}

function select(inspector: Inspector, options: StashOptions): Selection | null {
  const { repository, index } = inspector;
  const { pathspec = everyPath } = options;
  assertNoConflicts(index);
  const tree = repository.objects.peelTo(headCommitOf(repository), 'tree');
  const staged = diffTreeToIndex(repository.objects, tree, index, pathspec);
  if (!options.untracked && !pathspec.isEmpty) {
    const known = [...index.matching(pathspec), ...staged.map(({ before }) => before)];
    assertAllMatched(pathspec.unmatched(known.map(({ path }) => path)));
  }
  const working = findWorkingChanges(inspector, { pathspec, ignoreSubmodules: 'dirty' });
  assertAllJudged(working.unjudged);
  const changes = [...staged, ...working.unstaged];
  const untracked = untrackedFiles(inspector, options);
  // A submodule on another commit would stay there, so alone it is nothing to stash.
  const isEmpty = changes.every(
    ({ before, after }) => before.mode === Mode.submodule && after.mode === Mode.submodule,
  );
  if (isEmpty && untracked.length === 0) return null;
  return { changed: [...new Set(changes.map(({ after }) => after.path))], untracked };
}

/** Putting work aside must not wait for an identity. */
function stasher(repository: Repository, role: Role) {
  try {
    return identityOf(repository, role);
  } catch (error) {
    if (!hasErrorCode(error, 'missing-identity')) throw error;
    return { ...reflogIdentityOf(repository), name: 'git stash', email: 'git@stash' };
  }
}

function treeWithFiles(inspector: Inspector, start: Index, paths: ByteString[]): ObjectId {
  const entries = paths.flatMap((path) => {
    inspector.worktree.options.throwIfCancelled?.();
    const staged = start.get(path);
    return staged && inspector.isSkipped(staged) ? staged : (entryFromFile(inspector, path) ?? []);
  });
  return writeTree(inspector.repository.objects, start.remove(paths).add(entries)).id;
}

function stagedOnlyAt(
  { repository: { objects }, index }: Inspector,
  head: ObjectId,
  paths: ByteString[],
) {
  const committed = indexFromTree(objects, objects.peelTo(head, 'tree'));
  return committed.remove(paths).add(paths.flatMap((path) => index.entriesAt(path)));
}

function writeStash(inspector: Inspector, selection: Selection, options: StashOptions): NewStash {
  const { repository } = inspector;
  const { objects, refs } = repository;
  const head = headCommitOf(repository);
  const branch = plainRefName(refs.currentBranch() ?? '(no branch)');
  const { subject } = splitMessage(readRecodedCommit(objects, head).message);
  const place = `${branch}: ${abbreviator(repository)(head)} ${subject}`;
  const people = {
    author: stasher(repository, 'author'),
    committer: stasher(repository, 'committer'),
  };
  const write = (tree: ObjectId, parents: ObjectId[], message: ByteString) =>
    writeCommit(repository, { tree, parents, message, ...people });
  const staged = writeTree(
    objects,
    options.onlyMatching ? stagedOnlyAt(inspector, head, selection.changed) : inspector.index,
  );
  const parents = [head, write(staged.id, [head], `index on ${place}\n`)];
  if (options.untracked) {
    const tree = treeWithFiles(inspector, Index.empty, selection.untracked);
    parents.push(write(tree, [], `untracked files on ${place}\n`));
  }
  const message = options.message ? `On ${branch}: ${options.message}` : `WIP on ${place}`;
  // A new file that is staged and gone from the disk stays in, or a plain pop would lose its only copy.
  const committed = objects.peelTo(head, 'tree');
  const working = selection.changed.filter(
    (path) => inspector.disk.stat(path) ?? objects.entryAt(committed, path),
  );
  return { id: write(treeWithFiles(inspector, staged.index, working), parents, message), message };
}

/** Takes away just what the stash holds, and refuses where anything else would have to go. */
function planClearing(inspector: Inspector, { changed, untracked }: Selection, keepIndex = false) {
  const { repository, index } = inspector;
  const staged = keepIndex
    ? []
    : diffTreeToIndex(repository.objects, headTreeOf(repository), index);
  const committed = new Map(staged.map(({ before }) => [before.path, before]));
  const targets = [...new Set([...changed, ...untracked])].map((path): Target => {
    const old = index.get(path);
    const version = committed.get(path) ?? (old?.intentToAdd ? undefined : old);
    const file = version && version.mode !== Mode.absent ? version : null;
    const skipWorktree = !!old && inspector.isSkipped(old);
    const entries = file ? [{ ...indexEntry(path, file), skipWorktree }] : [];
    return { path, entries, file: skipWorktree ? 'untouched' : file };
  });
  const plan = new CheckoutPlanner(inspector, true).plan(targets);
  const saved = new Set(targets.map(({ path }) => path));
  const unsaved = plan.removals.filter((path) => !saved.has(path));
  assertNoObstacles([
    ...plan.obstacles,
    ...unsaved.map((path) => ({ path, reason: index.has(path) ? 'staged' : 'untracked' }) as const),
  ]);
  return plan;
}

/** As `git stash create`: stores the commits, and changes nothing. Null when there is nothing to save. */
export function createStash(worktree: Worktree, options: StashOptions = {}): NewStash | null {
  const inspector = new Inspector(worktree, readIndex(worktree.repository));
  const selection = select(inspector, options);
  return selection && writeStash(inspector, selection, options);
}

/** As `git stash push`. Null when there is nothing to save. */
export function pushStash(worktree: Worktree, options: StashOptions = {}): NewStash | null {
  const { repository } = worktree;
  let stash = null as NewStash | null;
  updateIndex(repository, (index) => {
    const inspector = new Inspector(worktree, index);
    const selection = select(inspector, options);
    if (!selection) return index;
    // Planned before the files are read, so that an edit made in between refuses the clearing.
    const plan = planClearing(inspector, selection, options.keepIndex);
    plan.removals.push(...untrackedFolders(inspector, options));
    stash = writeStash(inspector, selection, options);
    updateRef(repository, stashUpdate(stash.id, stash.message));
    return repairCacheTree(repository.objects, applyCheckout(worktree, plan));
  });
  if (stash && !options.isAutomatic && (options.pathspec ?? everyPath).isEmpty) {
    updateRefs(repository, resetUpdates(repository));
    clearMergeState(repository);
  }
  return stash;
}
