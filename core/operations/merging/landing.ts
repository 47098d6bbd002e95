import type { ObjectId } from '../../format/hash';
import { readIndex } from '../../store/index-file';
import { updateRef } from '../../store/refs/ref-transaction';
import { switchTrees } from '../../worktree/checkout';
import { assertNoObstacles, type Obstacle } from '../../worktree/checkout-planner';
import { planSwitch, type SwitchRequest } from '../../worktree/checkout-plans';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import type { Worktree } from '../../worktree/worktree';

export interface Landing extends Omit<SwitchRequest, 'to'> {
  tree: ObjectId;
  /** Anything staged would slip into the commit to come, or be lost by an abort. */
  needsCleanIndex: boolean;
}

/** The local changes that stand in the way of a result. Changes nothing. */
export function obstaclesTo(worktree: Worktree, landing: Landing): Obstacle[] {
  const { repository } = worktree;
  const { from, tree, needsCleanIndex } = landing;
  const index = readIndex(repository);
  const { obstacles } = planSwitch(worktree, index, { ...landing, to: tree });
  const known = new Set(obstacles.map(({ path }) => path));
  const staged = (needsCleanIndex ? diffTreeToIndex(repository.objects, from, index) : [])
    .map(({ after: { path } }): Obstacle => ({ path, reason: 'staged' }))
    .filter(({ path }) => !known.has(path));
  return [...obstacles, ...staged];
}

export function isStashable({ reason }: Obstacle): boolean {
  return reason === 'modified' || reason === 'staged';
}

/** Puts a result into the index and the files, or refuses with nothing changed. HEAD stays. */
export function land(worktree: Worktree, landing: Landing): void {
  const { from, tree, conflicts } = landing;
  assertNoObstacles(obstaclesTo(worktree, landing));
  switchTrees(worktree, { from, to: tree, conflicts });
  if (conflicts) updateRef(worktree.repository, { name: 'AUTO_MERGE', to: tree, noDeref: true });
}
