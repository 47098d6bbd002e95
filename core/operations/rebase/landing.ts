import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isSameVersion, type ConflictStages } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { flattenReflogMessage, type ReflogEntry } from '../../format/refs/reflog';
import { Mode } from '../../format/tree';
import { reflogIdentityOf } from '../../store/identity';
import { readIndex } from '../../store/index-file';
import { writeTree } from '../../store/index-tree';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import { applyCheckout } from '../../worktree/checkout';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import { planSwitch } from '../../worktree/checkout-plans';
import { Inspector } from '../../worktree/inspector';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { entryFromFile } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';
import { moveWithIndex } from '../move-head';
import { stateFolder, todoFile, type RebaseOrigin } from './state';
import { createStateFolder, hasStateFolder, removePatchesFolder } from './state-folder';
import { writeStateFiles } from './state-folder';
import { originFiles, type StateFiles } from './state-format';
import type { HeadMove } from './tip';

/**
 * All that has to reach the disk after a run of steps in memory. It stands in the place of the list
 * of steps until it has, so that after a kill it can be carried out again, and so that Git, which
 * cannot read it, refuses to go on from a state that is half written.
 */
export interface Landing {
  head: ObjectId;
  /** The branch that HEAD returns to. */
  branch: ByteString | null;
  moves: HeadMove[];
  tree: ObjectId;
  conflicts: [ByteString, ConflictStages][];
  /** Local changes that a stash holds, as a tree. They give way. */
  stashed: ObjectId | null;
  /** Those without `from` are the rebase's own notes. */
  refs: { name: ByteString; from?: ObjectId | null; to: ObjectId | null; message?: ByteString }[];
  mergeFiles: Record<(typeof mergeFileNames)[number], ByteString | null>;
  /** Null at the end of the rebase. */
  files: StateFiles | null;
  /** It is no stop: the steps go on by themselves. */
  goesOn: boolean;
  /** What the post-rewrite hook is told at the end. */
  rewritten: [ObjectId, ObjectId][];
}

const mergeFileNames = ['MERGE_MSG', 'MERGE_HEAD', 'MERGE_MODE', 'SQUASH_MSG'] as const;
const formatVersion = 1;
const notice = "Plait was interrupted here. Run 'plait-git rebase --continue', or abort.";

function formatLanding(landing: Landing): ByteString {
  return `${notice}\n# plait-landing ${formatVersion} ${JSON.stringify(landing)}\n`;
}

const recordPattern = /^# plait-landing (\d+) (.*)$/m;
const todoTextOf = (repository: Repository) =>
  readStateFile(repository, `${stateFolder}/${todoFile}`) ?? '';

export function isInterrupted(repository: Repository): boolean {
  return recordPattern.test(todoTextOf(repository));
}

function parseLanding(json: string): Landing | null {
  try {
    const landing = JSON.parse(json) as Landing;
    const isOwnFile = (name: string) => /^[a-z_-]+$/.test(name);
    return Object.keys(landing.files ?? {}).every(isOwnFile) && landing.head ? landing : null;
  } catch {
    return null;
  }
}

/** The landing that a kill or a failure cut short. */
export function readInterrupted(repository: Repository): Landing | null {
  const found = recordPattern.exec(todoTextOf(repository));
  if (!found) return null;
  const isNewer = Number(found[1]) > formatVersion;
  const landing = isNewer ? null : parseLanding(found[2]);
  if (landing) return landing;
  const message = isNewer
    ? 'A newer Plait was interrupted in this rebase. Continue with that version, or abort.'
    : 'The record of where this rebase was interrupted is damaged. Abort the rebase.';
  throw new PlaitError('corrupt-file', message);
}

/** Stages each working file that is just as a tree has it, so that it no longer counts as local work. */
export function adoptFiles(worktree: Worktree, index: Index, tree: ObjectId | null): Index {
  if (tree === null) return index;
  const inspector = new Inspector(worktree, index);
  const same = diffTreeToIndex(worktree.repository.objects, tree, index)
    .filter(({ before, after }) => before.mode !== Mode.submodule && after.mode !== Mode.submodule)
    .map(({ before }) => ({ wanted: before, entry: entryFromFile(inspector, before.path) }))
    .filter(({ wanted, entry }) =>
      entry ? isSameVersion(entry, wanted) : wanted.mode === Mode.absent,
    );
  return index
    .remove(same.map(({ wanted }) => wanted.path))
    .add(same.flatMap(({ entry }) => entry ?? []));
}

function extendedHeadLog(repository: Repository, moves: HeadMove[], isRepeated: boolean) {
  const { refs, hash } = repository;
  const log: ReflogEntry[] = refs.reflog('HEAD');
  const who = reflogIdentityOf(repository);
  let oldId = refs.head().id ?? hash.nullId;
  const entries = moves.map(([newId, text]) => {
    const entry = { oldId, newId, who, message: flattenReflogMessage(text) };
    oldId = newId;
    return entry;
  });
  const [last, next] = [log.at(-1), entries.at(-1)];
  const isLogged = isRepeated && last?.newId === next?.newId && last?.message === next?.message;
  return isLogged ? log : [...log, ...entries];
}

/** `expected` is where HEAD has to be; undefined after an interruption, when it may be on either side. */
export function refUpdatesOf(
  repository: Repository,
  landing: Landing,
  expected?: ObjectId,
): RefUpdate[] {
  const { refs } = repository;
  const { head, branch, moves } = landing;
  const isLogged = moves.length > 0 && refs.hasReflog('HEAD');
  const headUpdate = {
    name: 'HEAD',
    from: expected,
    to: branch ? { target: branch } : head,
    noDeref: true,
    reflog: isLogged ? () => extendedHeadLog(repository, moves, !expected) : undefined,
  };
  const others = landing.refs.filter(({ name, to }) => refs.resolve(name) !== to);
  return [...others.map((it) => ({ ...it, noDeref: true })), headUpdate];
}

function writeFiles(repository: Repository, { mergeFiles, files }: Landing): void {
  removePatchesFolder(repository);
  const named = mergeFileNames.map((name) => [name, mergeFiles[name] ?? null] as const);
  writeStateFiles(repository, '.', Object.fromEntries(named));
  if (files) writeStateFiles(repository, stateFolder, files);
}

/** Without `from`, all that is staged gives way. */
function planFor(worktree: Worktree, index: Index, { tree, conflicts }: Landing, from?: ObjectId) {
  from ??= writeTree(worktree.repository.objects, index).id;
  return planSwitch(worktree, index, { from, to: tree, conflicts: new Map(conflicts) });
}

/** HEAD and the index's tree, as the rebase last saw them. What was staged since is the user's. */
export interface OnDisk {
  head: ObjectId;
  tree: ObjectId;
}

/** Refuses with nothing changed where local work is in the way, or a ref is not as expected. */
export function land(
  worktree: Worktree,
  origin: RebaseOrigin,
  landing: Landing,
  expected: OnDisk,
): void {
  const { repository } = worktree;
  moveWithIndex(repository, refUpdatesOf(repository, landing, expected.head), (index) => {
    const { stashed } = landing;
    const plan = planFor(
      worktree,
      adoptFiles(worktree, index, stashed),
      landing,
      stashed ? undefined : expected.tree,
    );
    assertNoObstacles(plan.obstacles);
    const record = { [todoFile]: formatLanding(landing) };
    if (hasStateFolder(repository)) writeStateFiles(repository, stateFolder, record);
    else createStateFolder(repository, { ...originFiles(origin), ...record });
    return applyCheckout(worktree, plan);
  });
  writeFiles(repository, landing);
}

/** Does what is left of an interrupted landing. Files edited since are in its way, as ever. */
export function landAgain(worktree: Worktree, landing: Landing): void {
  const { repository } = worktree;
  const updates = refUpdatesOf(repository, landing);
  // The index is written in one piece, after the files, and had no conflicts before.
  if (readIndex(repository).conflicts().size > 0) {
    updateRefs(repository, updates);
  } else {
    moveWithIndex(repository, updates, (index) => {
      const adopted = adoptFiles(
        worktree,
        adoptFiles(worktree, index, landing.stashed),
        landing.tree,
      );
      return applyCheckout(worktree, planFor(worktree, adopted, landing));
    });
  }
  writeFiles(repository, landing);
}
