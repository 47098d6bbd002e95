import type { ObjectId } from '../format/hash';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { FileChange, FileVersion } from './change';
import { blobReader, type ContentReader } from './content';
import { Pairing, Source, Target } from './rename-pairing';
import { fullScore } from './similarity';
import { scoreOfThreshold } from './threshold';
import { diffTrees, type TreeDiffOptions } from './tree-diff';

export interface RenameOptions {
  /** Copies come from changed files, or with `copies-harder` from any. Renames by default. */
  find?: 'renames' | 'copies' | 'copies-harder';
  /** How similar two files must be, from 0 to 1. Half by default. */
  threshold?: number;
  /** No search by similarity is made among more pairs than the square of this. 0 is no limit. */
  limit?: number;
  /** Nor among more files than this, each of which would have to be opened. */
  mostFiles?: number;
  throwIfCancelled?: () => void;
}

export interface TreeRenameOptions extends TreeDiffOptions {
  renames?: RenameOptions;
}

export interface RenameResult {
  changes: FileChange[];
  /** Where the limit cut the search short, a limit that would not have. */
  neededLimit?: number;
}

const defaultLimit = 1000;

/** `diffTrees`, then `detectRenames` where `renames` is given. */
export function diffTreesWithRenames(
  objects: ObjectDatabase,
  oldTree: ObjectId | null,
  newTree: ObjectId | null,
  options: TreeRenameOptions = {},
): RenameResult {
  const { renames, throwIfCancelled } = options;
  const changes = diffTrees(objects, oldTree, newTree, options);
  if (!renames) return { changes };
  const listOldFiles = () => diffTrees(objects, oldTree, null, options).map((it) => it.before);
  return detectRenames(
    changes,
    blobReader(objects),
    { throwIfCancelled, ...renames },
    listOldFiles,
  );
}

/**
 * Replaces each addition that came from another file with a rename or copy, and drops the deletions
 * that this explains. `copies-harder` needs `listOldFiles`: every file from before, in order.
 */
export function detectRenames(
  changes: FileChange[],
  reader: ContentReader,
  options: RenameOptions = {},
  listOldFiles?: () => FileVersion[],
): RenameResult {
  const { find = 'renames' } = options;
  const targets = new Map<FileChange, Target>();
  const sources = new Map<FileChange, Source>();
  for (const change of changes) {
    const { status, before, after } = change;
    if (status === 'A') targets.set(change, new Target(after));
    else if (status === 'D') sources.set(change, new Source(before, true));
    else if (find !== 'renames' && status !== 'U') {
      sources.set(change, new Source(before, false));
    }
  }
  if (targets.size === 0) return { changes };
  const changed = [...sources.values()];
  const all = find === 'copies-harder' && listOldFiles ? widen(changed, listOldFiles()) : changed;
  const neededLimit = pairUp(all, changed, [...targets.values()], reader, options);

  const kept = changes.filter((it) => it.status !== 'D' || sources.get(it)?.uses === 0);
  return { changes: kept.map((change) => asMove(targets.get(change)) ?? change), neededLimit };
}

function widen(changed: Source[], oldFiles: FileVersion[]): Source[] {
  const byPath = new Map(changed.map((source) => [source.file.path, source]));
  return oldFiles.map((file) => byPath.get(file.path) ?? new Source(file, false));
}

/** Gives the limit needed, if that stopped it. */
function pairUp(
  allSources: Source[],
  changedSources: Source[],
  allTargets: Target[],
  reader: ContentReader,
  options: RenameOptions,
): number | undefined {
  const { find = 'renames', limit = defaultLimit, mostFiles = Infinity } = options;
  const allowCopies = find !== 'renames';
  const minimumScore = scoreOfThreshold(options.threshold);
  const pairing = new Pairing(reader, minimumScore, allowCopies, options.throwIfCancelled);
  const openSources = () => allSources.filter((source) => allowCopies || source.isFree);
  const openTargets = () => allTargets.filter((target) => !target.match);

  pairing.pairIdentical(allSources, allTargets);
  if (minimumScore >= fullScore) return undefined;
  if (!allowCopies) pairing.pairByName(openSources(), openTargets());

  const sources = openSources();
  const targets = openTargets();
  const fits = ({ length }: Source[]) => {
    const pairs = length * targets.length;
    const isFewPairs = limit <= 0 || pairs <= limit * limit;
    return pairs === 0 || (isFewPairs && length + targets.length <= mostFiles);
  };
  if (fits(sources)) {
    pairing.pairBySimilarity(sources, targets);
    return undefined;
  }
  if (allowCopies && fits(changedSources)) pairing.pairBySimilarity(changedSources, targets);
  return Math.max(sources.length, targets.length);
}

/** Of the files that came from a deleted one, the last is its rename and the others are copies. */
function asMove(target: Target | undefined): FileChange | undefined {
  if (!target?.match) return undefined;
  const { source, score } = target.match;
  source.uses--;
  return {
    status: source.isFree ? 'R' : 'C',
    before: source.file,
    after: target.file,
    similarity: Math.floor((score * 100) / fullScore),
  };
}
