import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../format/bytes';
import { shortId, type ObjectId } from '../format/hash';
import type { ConflictStages } from '../format/index-file/index-entry';
import { mergeBases } from '../history/ancestry';
import { readText } from '../store/disk/text-files';
import { readIndex } from '../store/index-file';
import { plainRefName } from '../store/refs/ref-names';
import type { Repository } from '../store/repository';
import { DiskView } from '../worktree/disk-view';
import { operationsInProgress, type OperationInProgress } from './in-progress';

/** Shown as `name (role)`. Both are display text. */
interface ConflictSide {
  name: string;
  role: string;
  /** The commit that holds this side's files, where there is one. */
  commit: ObjectId | null;
}

type ConflictCause =
  'merge' | 'squash' | 'rebase' | 'am' | 'cherry-pick' | 'revert' | 'stash' | 'unknown';

export interface ConflictSides {
  cause: ConflictCause;
  /** Stage 2. In a rebase this is the new base, not the user's branch. */
  ours: ConflictSide;
  /** Stage 3. */
  theirs: ConflictSide;
  /** The one commit being replayed, reverted or unstashed. */
  applied: ObjectId | null;
}

const incoming = 'incoming';
const searchedStashes = 50;
const largestFileSearched = 2 ** 22;

/** Names the sides of the present conflicts by what they are, whichever program left them. */
export function conflictSides(repository: Repository): ConflictSides {
  const { branch, id } = repository.refs.head();
  const name = branch === null ? (id?.slice(0, 7) ?? 'HEAD') : toDisplayText(plainRefName(branch));
  const here = { name, role: 'you are here', commit: id };
  const operations = operationsInProgress(repository).filter(({ kind }) => kind !== 'bisect');
  const innermost = operations.at(-1);
  const sides = (innermost && sidesOf(repository, innermost)) ?? sidesWithoutState(repository);
  const [outer] = operations;
  if (outer?.kind !== 'rebase') return { ...sides, ours: here };
  const onto = outer.onto ? nameOf(repository, outer.onto, outer.branch) : name;
  return { ...sides, ours: { name: onto, role: 'rebasing onto', commit: id } };
}

/** The commit that holds the files of stage 1; the first, where history offers several. */
export function conflictBase(repository: Repository, sides: ConflictSides): ObjectId | null {
  const { cause, applied, ours, theirs } = sides;
  if (applied) return cause === 'revert' ? applied : firstParentOf(repository, applied);
  if (!ours.commit || !theirs.commit) return null;
  return mergeBases(repository, ours.commit, [theirs.commit]).at(0) ?? null;
}

type Incoming = Omit<ConflictSides, 'ours'>;

function sidesOf(repository: Repository, operation: OperationInProgress): Incoming | null {
  switch (operation.kind) {
    case 'merge':
      return merging(repository, 'merge', operation.heads.at(-1) ?? null);
    case 'rebase': {
      const commit = repository.refs.resolve('REBASE_HEAD');
      const { branch } = operation;
      const name = branch ? toDisplayText(plainRefName(branch)) : (commit?.slice(0, 7) ?? 'HEAD');
      return { cause: 'rebase', theirs: { name, role: 'your commit', commit }, applied: commit };
    }
    case 'am': {
      const subject = patchSubject(repository);
      const role = subject ? `${incoming} patch` : incoming;
      const theirs = { name: subject ?? `patch ${operation.step}`, role, commit: null };
      return { cause: 'am', theirs, applied: null };
    }
    case 'cherry-pick':
    case 'revert': {
      const { kind: cause, commit: applied } = operation;
      if (!applied) return null;
      const short = shortId(applied);
      const theirs =
        cause === 'revert'
          ? {
              name: `revert of ${short}`,
              role: incoming,
              commit: firstParentOf(repository, applied),
            }
          : { name: short, role: 'being picked', commit: applied };
      return { cause, theirs, applied };
    }
    case 'bisect':
      return null;
  }
}

/** Of the mail at which an import waits. */
export function patchSubject({ gitDir }: Repository): string | undefined {
  const message = readText(join(gitDir, 'rebase-apply/final-commit'));
  return message ? toDisplayText(message.split('\n', 1)[0]) : undefined;
}

function merging(repository: Repository, cause: ConflictCause, commit: ObjectId | null): Incoming {
  const name = commit ? nameOf(repository, commit, repository.refs.head().branch) : 'the merge';
  return { cause, theirs: { name, role: incoming, commit }, applied: null };
}

/** A squash and a stash leave no head behind, so they are known by what they brought. */
function sidesWithoutState(repository: Repository): Incoming {
  const { refs, objects, gitDir } = repository;
  const index = readIndex(repository);
  const open = index.conflicts();
  const conflicts = [...(open.size > 0 ? open : index.details.resolveUndo)];
  const brought = (id: ObjectId) => objects.has(id) && holdsIncoming(repository, id, conflicts);
  const squashed = /^commit ([0-9a-f]{40,64})$/m.exec(readText(join(gitDir, 'SQUASH_MSG')) ?? '');
  if (squashed && brought(squashed[1])) return merging(repository, 'squash', squashed[1]);
  const stashes = refs.reflog('refs/stash').slice(-searchedStashes).reverse();
  const commit = stashes.map(({ newId }) => newId).find(brought);
  if (commit) {
    return {
      cause: 'stash',
      theirs: { name: 'stash', role: 'your changes', commit },
      applied: commit,
    };
  }
  const patch = appliedPatchIn(repository, conflicts.at(0)?.[0]);
  return {
    cause: 'unknown',
    theirs: {
      name: patch ?? 'other side',
      role: patch ? `${incoming} patch` : incoming,
      commit: null,
    },
    applied: null,
  };
}

/** Starts the label of a patch that is merged without a commit, which leaves no other trace. */
export const patchLabel = 'patch: ';

function appliedPatchIn({ workTree }: Repository, path: ByteString | undefined) {
  if (workTree === null || path === undefined) return undefined;
  const disk = new DiskView(workTree);
  const stats = disk.stat(path);
  if (!stats?.isFile() || stats.size > largestFileSearched) return undefined;
  const name = new RegExp(`^>{7} ${patchLabel}(.+)`, 'm').exec(readText(disk.locate(path)) ?? '');
  return name ? toDisplayText(name[1]) : undefined;
}

function holdsIncoming(
  { objects }: Repository,
  commit: ObjectId,
  conflicts: [ByteString, ConflictStages][],
): boolean {
  const tree = objects.peelTo(commit, 'tree');
  const hasFiles = conflicts.some(([, stages]) => stages[2]);
  return conflicts.some(([path, [, , theirs]]) =>
    hasFiles
      ? theirs && objects.entryAt(tree, path)?.id === theirs.id
      : !objects.entryAt(tree, path),
  );
}

/** Of several refs at a commit, the one that the merge message names, else a branch before the rest. */
function nameOf(repository: Repository, id: ObjectId, except: ByteString | null): string {
  const { refs, gitDir } = repository;
  const subject = (readText(join(gitDir, 'MERGE_MSG')) ?? '').split('\n', 1)[0];
  const names = ['refs/heads/', 'refs/remotes/', 'refs/tags/']
    .flatMap((prefix) => refs.list(prefix))
    .filter((ref) => (ref.peeled ?? ref.id) === id && !ref.target && ref.name !== except)
    .map((ref) => plainRefName(ref.name));
  const name = names.find((it) => subject.includes(`'${it}'`)) ?? names.at(0);
  return name === undefined ? shortId(id) : toDisplayText(name);
}

function firstParentOf({ objects }: Repository, id: ObjectId): ObjectId | null {
  return objects.readCommit(id).parents.at(0) ?? null;
}
