import { diffTrees } from '../../diff/tree-diff';
import { toByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import { publishedAmong } from '../../history/published';
import { setupForPrediction } from '../../operations/merge-setup';
import { isStashable } from '../../operations/merging/landing';
import { localChanges } from '../../operations/rebase/local-changes';
import { viewOver } from '../../operations/rebase/making';
import { assertMayBegin } from '../../operations/rebase/start';
import { assertLeavesCommit } from '../../operations/rebase/tip';
import { readIndex } from '../../store/index-file';
import { writeTree } from '../../store/index-tree';
import { writeCommit, type CommitDraft } from '../../store/objects/commit-writer';
import type { Repository } from '../../store/repository';
import { headTreeOf } from '../../worktree/working-changes';
import { withWorktree } from '../../worktree/worktree';
import type { ParsedInputOf } from '../contract';
import type { RebaseForecast, rebaseQuestions } from '../contract/rebase';
import type { Handlers } from '../handler';
import { listConflicts, obstaclesOf } from '../merging/forecasts';
import { WindowPolicy } from '../operations/trust';
import { outlineRebase } from './outline';
import { summarisePublished } from './published';
import { assertTipIs, planForSteps } from './range';
import { Rehearsal } from './rehearsal';
import { changesOf, todoOfSteps } from './todo-of-steps';

const unforeseen: RebaseForecast = {
  commitCount: 0,
  commits: [],
  changedCount: 0,
  conflicts: [],
  obstacles: [],
  message: '',
  result: [],
  fates: {},
  published: { count: 0, branches: [] },
  stashedCount: 0,
  changesNothing: false,
};

/** None where only one of the repository's own filters could tell. */
function changesToStash(repository: Repository) {
  try {
    return withWorktree(repository, { policy: new WindowPolicy([]) }, localChanges);
  } catch (error) {
    if (hasErrorCode(error, 'untrusted')) return [];
    throw error;
  }
}

function foresee(
  repository: Repository,
  input: ParsedInputOf<'rebase.forecast'>,
  throwIfCancelled: () => void,
): RebaseForecast {
  assertTipIs(repository, input, input.tip);
  const plan = planForSteps(repository, input, throwIfCancelled);
  assertMayBegin(repository, plan);
  const setup = setupForPrediction(repository, throwIfCancelled);
  const { objects } = setup;
  const view = viewOver(repository, objects);
  const store = (draft: CommitDraft) => writeCommit(view, draft);
  const folds = input.steps.some(({ verb }) => verb === 'staged');
  const from = folds ? writeTree(objects, readIndex(repository)).id : headTreeOf(repository);
  const staged =
    folds && from ? store({ tree: from, parents: [plan.tip], message: 'Staged\n' }) : undefined;
  const lines = todoOfSteps({ repository: view, settle: toByteString, store, staged }, input.steps);
  const rehearsal = new Rehearsal(view, plan, lines, setup);
  const { tip, fates, firstStop, firstConflict } = rehearsal;
  assertLeavesCommit(tip);
  const result = rehearsal.result();
  const staying = new Set(result.map(({ id }) => id));
  const rewritten = plan.commits.map(({ id }) => id).filter((id) => !staying.has(id));
  const landings = [firstStop?.tree ?? [], tip.tree]
    .flat()
    .map((tree) => ({ objects, from, tree, needsCleanIndex: false }));
  const changes = !firstStop && tip.tree === from ? [] : changesToStash(repository);
  return {
    ...unforeseen,
    result,
    fates,
    changedCount: diffTrees(objects, from, tip.tree).length,
    conflicts: firstConflict ? listConflicts(firstConflict) : [],
    obstacles: obstaclesOf(repository, landings).filter((it) => !isStashable(it)),
    published: summarisePublished(publishedAmong(repository, rewritten, throwIfCancelled)),
    stashedCount: changes.filter(({ reason }) => !folds || reason !== 'staged').length,
    changesNothing: tip.id === plan.tip && !firstStop && !rehearsal.movesOtherBranches,
  };
}

export const handlers: Handlers<keyof typeof rebaseQuestions> = {
  'rebase.outline': (input, { repository, throwIfCancelled }) =>
    outlineRebase(repository, input, throwIfCancelled),

  'rebase.forecast'(input, { repository, throwIfCancelled }) {
    try {
      return foresee(repository, input, throwIfCancelled);
    } catch (error) {
      if (!(error instanceof PlaitError) || error.code === 'cancelled') throw error;
      return { ...unforeseen, problem: toFailure(error) };
    }
  },

  'rebase.files': ({ id }, { repository }) =>
    changesOf(repository, id).changes.map(({ status, after }) => ({ path: after.path, status })),
};
