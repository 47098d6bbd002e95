import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { decodeText } from '../../format/text/text';
import { parentsOf } from '../../history/ancestry';
import { resolveCommit } from '../../history/revisions/revision';
import { isConflictNote, type MergeResult } from '../../merge/result';
import { setupForPrediction } from '../../operations/merge-setup';
import { incomingCommits, mergeMessage } from '../../operations/merging/default-message';
import { obstaclesTo, type Landing } from '../../operations/merging/landing';
import { landingOf } from '../../operations/merging/merge';
import { assertPlanPossible, computeMerge, planMerge } from '../../operations/merging/plan';
import { commitEncodingOf } from '../../operations/message';
import { computeStep, stepMessage } from '../../operations/picking/step';
import type { Repository } from '../../store/repository';
import { headTreeOf } from '../../worktree/working-changes';
import { Worktree } from '../../worktree/worktree';
import type { ParsedInputOf } from '../contract';
import type {
  Forecast,
  MergeForecast,
  mergeQuestions,
  MergeRequest,
  PickForecast,
} from '../contract/merging';
import type { Handlers } from '../handler';
import { WindowPolicy } from '../operations/trust';
import { mergeRequestOf, seriesOf, styleOf } from './requests';
import { briefOf } from './status';

const mostCommitsNamed = 200;
const nothingChanges = { changedCount: 0, conflicts: [], obstacles: [] };

function listCommits(repository: Repository, commits: { id: ObjectId }[]) {
  const named = commits.slice(0, mostCommitsNamed).map(({ id }) => briefOf(repository, id));
  return { commitCount: commits.length, commits: named };
}

function shownMessage({ config }: Repository, message: ByteString): string {
  return decodeText(Buffer.from(message, 'latin1'), commitEncodingOf(config))?.text ?? '';
}

export function listConflicts({ conflicts, notes }: MergeResult): Forecast['conflicts'] {
  const kinds = new Map<ByteString, string>();
  for (const note of notes.filter(isConflictNote)) {
    const kind = note.kind === 'content' ? note.clash : note.kind;
    const moved =
      note.kind === 'rename/rename' || note.kind === 'distinct-types' ? Object.values(note.to) : [];
    for (const path of [note.path, ...moved]) kinds.set(path, kind);
  }
  // A split folder is a conflict that leaves no file unmerged.
  const paths = conflicts.size > 0 ? conflicts.keys() : kinds.keys();
  return Array.from(paths, (path) => ({ path, kind: kinds.get(path) ?? 'text' }));
}

/** A file that only one of the repository's own filters could judge is left for the real thing to find. */
export function obstaclesOf(repository: Repository, landings: Landing[]): Forecast['obstacles'] {
  const worktree = new Worktree(repository, { policy: new WindowPolicy([]) });
  try {
    const all = landings.flatMap((landing) => obstaclesTo(worktree, landing));
    return [...new Map(all.map((obstacle) => [obstacle.path, obstacle])).values()];
  } catch (error) {
    if (hasErrorCode(error, 'untrusted')) return [];
    throw error;
  } finally {
    worktree.close();
  }
}

function problemOf(error: unknown) {
  if (!(error instanceof PlaitError) || error.code === 'cancelled') throw error;
  return { ...nothingChanges, problem: toFailure(error) };
}

export function forecastMerge(
  repository: Repository,
  input: MergeRequest,
  throwIfCancelled: () => void,
): MergeForecast {
  const branch = input.into === undefined ? null : `refs/heads/${input.into}`;
  const into = branch === null ? undefined : { branch, id: resolveCommit(repository, branch) };
  const plan = planMerge(repository, mergeRequestOf(repository, input), into);
  const { kind, request, heads, isBehind } = plan;
  const known = {
    ...listCommits(repository, incomingCommits(repository, plan, { throwIfCancelled })),
    kind,
    style: styleOf({ ...request, fastForward: plan.fastForward }),
    canFastForward: isBehind && heads.length === 1,
    autostash: request.autostash ?? false,
    wouldCommit: request.commit ?? true,
    message: shownMessage(repository, mergeMessage(repository, plan)),
  };
  if (kind === 'up-to-date') return { ...known, ...nothingChanges };
  try {
    assertPlanPossible(plan);
    const setup = setupForPrediction(repository, throwIfCancelled);
    const { objects } = setup;
    const result = kind === 'merge' ? computeMerge(repository, plan, setup) : undefined;
    const landing = { ...landingOf(repository, plan, result), objects };
    // Aborting a squash could not tell its changes from those staged before.
    landing.needsCleanIndex ||= !!request.squash;
    const before = plan.into.id && objects.peelTo(plan.into.id, 'tree');
    const switching = into ? [{ ...landing, tree: before!, conflicts: undefined }] : [];
    return {
      ...known,
      changedCount: diffTrees(objects, before, landing.tree).length,
      conflicts: result ? listConflicts(result) : [],
      obstacles: obstaclesOf(repository, [...switching, landing]),
    };
  } catch (error) {
    return { ...known, ...problemOf(error) };
  }
}

export function forecastPick(
  repository: Repository,
  input: ParsedInputOf<'pick.forecast'>,
  throwIfCancelled: () => void,
): PickForecast {
  const { steps, options, firstMerge, betweenCount } = seriesOf(repository, input);
  const known = {
    ...listCommits(repository, steps),
    betweenCount,
    parents: firstMerge
      ? parentsOf(repository, firstMerge).map((id) => briefOf(repository, id))
      : [],
    message: '',
    stopsAt: null,
    redundant: [] as ObjectId[],
  };
  try {
    const setup = setupForPrediction(repository, throwIfCancelled);
    const { objects } = setup;
    const from = headTreeOf(repository);
    let tree = from ?? repository.hash.emptyTree;
    let stop: { id: ObjectId; result: MergeResult } | undefined;
    for (const step of steps) {
      const result = computeStep(repository, step, tree, options, setup);
      if (result.isClean && result.tree === tree) known.redundant.push(step.id);
      tree = result.tree;
      if (result.isClean) continue;
      stop = { id: step.id, result };
      break;
    }
    const landing = {
      objects,
      from,
      tree,
      conflicts: stop?.result.conflicts,
      needsCleanIndex: true,
    };
    return {
      ...known,
      message: shownMessage(repository, stepMessage(repository, steps[0], options)),
      stopsAt: stop?.id ?? null,
      changedCount: diffTrees(objects, from, tree).length,
      conflicts: stop ? listConflicts(stop.result) : [],
      obstacles: obstaclesOf(repository, [landing]),
    };
  } catch (error) {
    return { ...known, ...problemOf(error) };
  }
}

export const handlers: Handlers<keyof typeof mergeQuestions> = {
  'merge.forecast': (input, { repository, throwIfCancelled }) =>
    forecastMerge(repository, input, throwIfCancelled),
  'pick.forecast': (input, { repository, throwIfCancelled }) =>
    forecastPick(repository, input, throwIfCancelled),
};
