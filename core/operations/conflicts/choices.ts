import { toBuffer, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ConflictStages, StoredFile } from '../../format/index-file/index-entry';
import { describePaths } from '../../format/path';
import { isRegularFile } from '../../format/tree';
import { parseMarkers } from '../../merge/markers';
import { sides, type Side } from '../../merge/sides';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { sideOfMarked } from './marked-text';
import type { Conflict, ConflictSurvey, PlacedFile } from './survey';

export type Choice = Side | 'both' | 'original' | 'delete';

export interface Outcome {
  /** What is to be staged and on disk. A conflict's other paths are removed. */
  files: (PlacedFile & { source: PlacedFile })[];
  /** Tracked files that go as well. */
  removals: ByteString[];
  /** A conflict that the choice lays bare, and that is still to be resolved. */
  reopened?: { path: ByteString; stages: ConflictStages };
}

export function choicesFor({ kind, ours, theirs }: Conflict): Choice[] {
  if (kind === 'relocated') return [ours ? 'ours' : 'theirs', 'original', 'delete'];
  if (!ours && !theirs) return ['delete'];
  const isApart = kind === 'file/folder' || (ours && theirs && ours.path !== theirs.path);
  return isApart ? [...sides, 'both'] : [...sides];
}

interface ChoiceContext {
  survey: ConflictSurvey;
  objects: ObjectDatabase;
  markerSize: number;
}

export function outcomeOf(conflict: Conflict, choice: Choice, context: ChoiceContext): Outcome {
  const { path, kind, from } = conflict;
  const isSide = choice === 'ours' || choice === 'theirs';
  if (!isSide && !choicesFor(conflict).includes(choice)) {
    throw new PlaitError('bad-argument', `That choice does not apply to ${describePaths([path])}.`);
  }
  const taken = choice === 'delete' ? [] : isSide ? [choice] : sides;
  if (kind === 'rename/rename') return outcomeOfRenames(conflict, taken, context);
  const files = taken
    .flatMap((side) => conflict[side] ?? [])
    .map((source) => {
      const place = choice === 'original' ? from : isSide ? path : undefined;
      return { ...source, source, path: place ?? source.path };
    });
  const replacesFolder = kind === 'file/folder' && isSide && files.length > 0;
  const removals = replacesFolder
    ? context.survey.index.entriesUnder(path).map((it) => it.path)
    : [];
  return { files, removals };
}

/** Git merges the content first, and stages the outcome under both names, markers and all. */
function outcomeOfRenames(
  conflict: Conflict,
  taken: readonly Side[],
  context: ChoiceContext,
): Outcome {
  const sources = taken.map((side) => conflict[side]!);
  const unmerged = sidesWithin(sources[0], context);
  if (unmerged && sources.length === 1) {
    const reopened = {
      path: sources[0].path,
      stages: [conflict.base, unmerged.ours, unmerged.theirs],
    };
    return { files: [], removals: [], reopened };
  }
  const files = sources.map((source, at) => ({ ...source, ...unmerged?.[taken[at]], source }));
  return { files, removals: [] };
}

function sidesWithin({ mode, id }: StoredFile, { objects, markerSize }: ChoiceContext) {
  if (!isRegularFile(mode)) return null;
  // Markers of a merge within a merge are one longer.
  const { parts } = parseMarkers(objects.readBlob(id).toString('latin1'), markerSize + 1);
  if (parts.every((part) => typeof part === 'string')) return null;
  const stored = (side: Side) => ({
    mode,
    id: objects.write('blob', toBuffer(sideOfMarked(parts, side))),
  });
  return { ours: stored('ours'), theirs: stored('theirs') };
}
