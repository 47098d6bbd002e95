import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import {
  conflictEntries,
  indexEntry,
  isSameVersion,
  type StoredFile,
} from '../format/index-file/index-entry';
import { Index } from '../format/index-file/index-state';
import { describePaths } from '../format/path';
import { flattenTree } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import { assertNoObstacles, type Obstacle, type Target } from './checkout-planner';

interface TrivialRules {
  /** Also settles a deletion that the other side did not contradict. */
  isAggressive?: boolean;
  /** Fails rather than leave stages. */
  mustSettle?: boolean;
}

type Version = StoredFile | undefined;

/** The table of Git's trivial-merge document. Null is a deletion, and undefined needs a real merge. */
function settle(bases: Version[], ours: Version, theirs: Version, isAggressive = false) {
  const isUnchanged = (side: Version) => bases.some((base) => isSameVersion(base, side));
  if (ours && isSameVersion(ours, theirs)) return ours;
  if (!ours && !theirs) return isAggressive || bases.includes(undefined) ? null : undefined;
  if (isUnchanged(ours) === isUnchanged(theirs)) return undefined;
  return (isUnchanged(ours) ? theirs : ours) ?? (isAggressive ? null : undefined);
}

/** What merging the last two trees, from the bases before them, makes of the index. No file is merged. */
export function threeWayTargets(
  objects: ObjectDatabase,
  index: Index,
  trees: ObjectId[],
  rules: TrivialRules,
): Target[] {
  const sides = trees.map((tree) => new Index(flattenTree(objects, tree).entries, index.details));
  const [ourSide, theirSide] = sides.slice(-2);
  const paths = new Set(
    [index, ...sides].flatMap(({ entries }) => entries.map(({ path }) => path)),
  );
  const targets: Target[] = [];
  const obstacles: Obstacle[] = [];
  const unsettled: ByteString[] = [];
  for (const path of [...paths].sort()) {
    const versions = sides.map((side) => side.get(path));
    const [bases, [ours, theirs], staged] = [
      versions.slice(0, -2),
      versions.slice(-2),
      index.get(path),
    ];
    const clashes =
      !ours !== !theirs && (ours ? theirSide : ourSide).collisionsWith(path).length > 0;
    const settled = settle(bases, ours, theirs, rules.isAggressive);
    const result = clashes && settled ? undefined : settled;
    if (staged && result && isSameVersion(staged, result)) continue;
    if (staged && !isSameVersion(staged, ours)) obstacles.push({ path, reason: 'staged' });
    if (result !== undefined) {
      if (result ?? staged)
        targets.push({ path, entries: result ? [indexEntry(path, result)] : [], file: result });
      continue;
    }
    unsettled.push(path);
    const isTorn = [ours, theirs].every((side) => bases.some((base) => isSameVersion(base, side)));
    const stages = [isTorn ? undefined : bases.find(Boolean), ours, theirs].map((it) => it ?? null);
    targets.push({ path, entries: conflictEntries(path, stages), file: 'untouched' });
  }
  assertNoObstacles(obstacles);
  if (rules.mustSettle && unsettled.length > 0) {
    throw new PlaitError('unmerged-paths', `${describePaths(unsettled)} would need a real merge.`);
  }
  return targets;
}
