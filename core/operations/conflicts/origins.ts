import type { ObjectId } from '../../format/hash';
import { literalPathspec } from '../../format/patterns/pathspec';
import { FileAncestry, type LineRange } from '../../history/lines/file-ancestry';
import { lineHistory } from '../../history/lines/line-history';
import { walkCommits } from '../../history/walking/walk';
import { otherSide, type Side } from '../../merge/sides';
import type { Repository } from '../../store/repository';
import type { Conflict, ConflictSurvey } from './survey';

interface OriginRequest {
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
  if (ranges) {
    const ancestry = new FileAncestry(repository, { throwIfCancelled });
    const start = ancestry.fileAt(
      ancestry.table.rowOf(repository.objects.peelTo(tip, 'commit')),
      path,
    );
    const subjects = start ? ranges.map((range) => [{ file: start, ranges: [range] }]) : [];
    const found = ranges.map((): ObjectId[] => []);
    for (const step of lineHistory(ancestry, subjects, { exclude: [other], withEdges: true }))
      found[step.subject].push(step.commit!.id);
    return found;
  }
  const pathspec = literalPathspec([path, conflict.path, conflict.from ?? path]);
  const tips = [{ id: tip }, { id: other, exclude: true }];
  const commits = walkCommits(repository, tips, {
    pathspec,
    maxCount: mostForFile,
    throwIfCancelled,
  });
  return [Array.from(commits, ({ id }) => id)];
}
