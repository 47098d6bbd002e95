import { diffTrees } from '../diff/tree-diff';
import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { isSameVersion, type StoredFile } from '../format/index-file/index-entry';
import { describePaths } from '../format/path';
import { Mode } from '../format/tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { Repository } from '../store/repository';
import { basesFor, mergeCommits, type CommitMergeOptions } from './commits';
import { settingsOf } from './options';
import type { MergeResult } from './result';
import { bySide, sides, type Side } from './sides';
import { editTree } from './tree/edit';
import { mergeTrees } from './trees';

/** `recursive` is another name for `ort`. */
export const strategies = ['ort', 'recursive', 'resolve', 'octopus', 'ours', 'subtree'] as const;
export type Strategy = (typeof strategies)[number];

export interface MergeHead {
  id: ObjectId;
  /** As the user named it. */
  label: ByteString;
}

export interface StrategyResult extends MergeResult {
  /** For an octopus, how each head came in. */
  steps?: { head: MergeHead; how: 'up-to-date' | 'fast-forward' | 'merged' }[];
}

/** Merges heads into the commit `ours`. Whether a fast-forward would do is for the caller to ask. */
export function mergeWithStrategy(
  repository: Repository,
  strategy: Strategy,
  ours: ObjectId,
  heads: MergeHead[],
  options: CommitMergeOptions = {},
): StrategyResult {
  if (strategy === 'ours') return unchanged(repository, ours, options);
  if (strategy === 'octopus') return mergeOctopus(repository, ours, heads, options);
  if (heads.length !== 1) {
    const message = `The ${strategy} strategy merges one branch at a time. Use octopus for several.`;
    throw new PlaitError('bad-argument', message);
  }
  const [head] = heads;
  if (strategy === 'resolve') {
    const bases = basesFor(repository, [ours], head.id, options);
    return mergePlainly(repository, bases, ours, head, options);
  }
  return mergeCommits(repository, ours, head.id, {
    ...options,
    labels: { ...options.labels, theirs: head.label },
    subtree: options.subtree ?? (strategy === 'subtree' ? '' : undefined),
  });
}

function unchanged(repository: Repository, id: ObjectId, options: CommitMergeOptions): MergeResult {
  const { objects, labels } = settingsOf(repository, options);
  const tree = objects.peelTo(id, 'tree');
  return { tree, isClean: true, conflicts: new Map(), notes: [], labels };
}

/** One head after another. Only the last may conflict, as there is just one index to hold stages. */
function mergeOctopus(
  repository: Repository,
  ours: ObjectId,
  heads: MergeHead[],
  options: CommitMergeOptions,
): StrategyResult {
  const steps: StrategyResult['steps'] = [];
  let merged = [ours];
  let result = unchanged(repository, ours, options);
  for (const head of heads) {
    if (!result.isClean) throw tangled(steps[steps.length - 1].head, result);
    const bases = basesFor(repository, merged, head.id, { ...options, bases: undefined });
    if (bases.includes(head.id)) {
      steps.push({ head, how: 'up-to-date' });
    } else if (merged.length === 1 && bases.includes(merged[0])) {
      steps.push({ head, how: 'fast-forward' });
      merged = [head.id];
      result = unchanged(repository, head.id, options);
    } else {
      steps.push({ head, how: 'merged' });
      merged = [...merged, head.id];
      const next = mergePlainly(repository, bases, result.tree, head, options);
      result = { ...next, notes: [...result.notes, ...next.notes] };
    }
  }
  return { ...result, steps };
}

function tangled({ label }: MergeHead, { conflicts }: MergeResult): PlaitError {
  const paths = [...conflicts.keys()];
  return new PlaitError(
    'unmerged-paths',
    `'${toDisplayText(label)}' conflicts in ${describePaths(paths)}, and more branches are to come. Merge them one at a time.`,
    { paths },
  );
}

/** Without renames, and without merging the bases. */
function mergePlainly(
  repository: Repository,
  bases: ObjectId[],
  ours: ObjectId,
  head: MergeHead,
  options: CommitMergeOptions,
): MergeResult {
  const { objects = repository.objects } = options;
  const treeOf = (id: ObjectId) => objects.peelTo(id, 'tree');
  const trees = { ours: treeOf(ours), theirs: treeOf(head.id) };
  return mergeTrees(
    repository,
    { ...trees, base: patchworkBase(objects, bases.map(treeOf), trees) },
    {
      ...options,
      labels: { ...options.labels, theirs: head.label },
      findRenames: false,
      algorithm: options.algorithm ?? 'myers',
    },
  );
}

/** Picks a base for each path on which several disagree. */
function patchworkBase(objects: ObjectDatabase, bases: ObjectId[], trees: Record<Side, ObjectId>) {
  const { emptyTree } = objects.hash;
  const [first = emptyTree, ...others] = bases;
  const changes = others.flatMap((other) => diffTrees(objects, first, other));
  const paths = new Set(changes.map(({ after }) => after.path));
  const edits = [...paths].map((path): [ByteString, StoredFile | null] => {
    const fileIn = (tree: ObjectId) => {
      const entry = objects.entryAt(tree, path);
      return entry?.mode === Mode.tree ? null : entry;
    };
    const files = bySide((side) => fileIn(trees[side]));
    return [path, pickBase(objects, bases.map(fileIn), files)];
  });
  return edits.length === 0 ? first : (editTree(objects, first, edits) ?? emptyTree);
}

/** A side that has some base's version counts as unchanged. If both do, neither may win. */
function pickBase(
  objects: ObjectDatabase,
  candidates: (StoredFile | null)[],
  files: Record<Side, StoredFile | null>,
): StoredFile | null {
  const idle = sides.filter((side) => candidates.some((it) => isSameVersion(it, files[side])));
  if (idle.length === 0) return candidates.find((it) => it !== null) ?? null;
  if (idle.length === 1) return files[idle[0]];
  if (files.ours && files.theirs) return null;
  return { mode: Mode.file, id: objects.write('blob', Buffer.alloc(0)) };
}
