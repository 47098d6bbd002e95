import type { ObjectId } from '../../format/hash';
import { literalPathspec } from '../../format/pathspec';
import { traceLines, type LineRange } from '../../history/line-origins';
import { walkCommits } from '../../history/walk';
import { otherSide, type Side } from '../../merge/sides';
import type { Repository } from '../../store/repository';
import type { Conflict, ConflictSurvey } from './survey';

export interface OriginRequest {
  survey: ConflictSurvey;
  conflict: Conflict;
  side: Side;
  /** Lines of that side's version. Without them, the whole file counts. */
  ranges?: LineRange[];
  throwIfCancelled?: () => void;
}

const mostForFile = 20;

/** For each range, the commits that only this side has and that touched it, newest first. */
export function commitsBehind(repository: Repository, request: OriginRequest): ObjectId[][] {
  const { survey, conflict, side, ranges, throwIfCancelled } = request;
  const { applied } = survey.sides;
  const forAll = (ids: ObjectId[]) => ranges?.map(() => ids) ?? [ids];
  if (applied && side === 'theirs') return forAll([applied]);
  const tip = survey.sides[side].commit;
  const other = applied ? survey.base : survey.sides[otherSide(side)].commit;
  if (!tip || !other) return forAll([]);
  const file = conflict[side];
  const path = (file && survey.nameIn(tip, other, file)) ?? file?.path ?? conflict.path;
  if (ranges)
    return traceLines(repository, { tip, exclude: [other], path, ranges, throwIfCancelled });
  const pathspec = literalPathspec([path, conflict.path, conflict.from ?? path]);
  const tips = [{ id: tip }, { id: other, exclude: true }];
  const commits = walkCommits(repository, tips, {
    pathspec,
    maxCount: mostForFile,
    throwIfCancelled,
  });
  return [Array.from(commits, ({ id }) => id)];
}
