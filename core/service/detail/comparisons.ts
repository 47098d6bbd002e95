import { exists } from '../../diff/change';
import { combineTrees } from '../../diff/combined';
import { blobReader } from '../../diff/content';
import { FileDiffer } from '../../diff/file-diff';
import { diffTreesWithRenames, type RenameOptions } from '../../diff/renames';
import { diffTrees } from '../../diff/tree-diff';
import { compareBytes } from '../../format/bytes';
import { parsePathspec } from '../../format/patterns/pathspec';
import { remerge } from '../../merge/remerge';
import { setupForPrediction } from '../../operations/merge-setup';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { Repository } from '../../store/repository';
import type { Comparison } from '../contract/detail';
import { DiffSet, type ShownChange } from '../diff/diff-set';
import { unlessUnreadable } from '../diff/file-examiner';

interface Compared {
  set: DiffSet;
  hasUnsoughtRenames: boolean;
}

/** The one on screen, the one on its way, and those read ahead. The last used goes last. */
const keptComparisons = 4;
const recent = new WeakMap<Repository, { key: string; compared: Compared }[]>();

export function compareAfresh(
  repository: Repository,
  comparison: Comparison,
  throwIfCancelled: () => void,
): Compared {
  const { objects, baseTrees } = baseOf(repository, comparison, throwIfCancelled);
  const list = (renames?: RenameOptions) =>
    listChanges(objects, { ...comparison, baseTrees }, renames, throwIfCancelled);
  const renames = renameOptions(repository, comparison);
  // Where blobs are missing or damaged, renames can still be found by their ids.
  const { changes, neededLimit } =
    unlessUnreadable(() => list(renames)) ?? list(renames && { ...renames, threshold: 1 });
  const differ = new FileDiffer(repository, {
    reader: blobReader(objects),
    attributes: { from: 'tree', tree: comparison.tree },
  });
  const set = new DiffSet(changes, differ, comparison.options);
  if (comparison.baseTrees.length > 1) set.dropCleanlyMerged(throwIfCancelled);

  const entry = { key: keyOf(comparison), compared: { set, hasUnsoughtRenames: !!neededLimit } };
  recent.set(repository, [entry, ...(recent.get(repository) ?? [])].slice(0, keptComparisons));
  return entry.compared;
}

export function diffSetOf(
  repository: Repository,
  comparison: Comparison,
  throwIfCancelled: () => void,
): DiffSet {
  const key = keyOf(comparison);
  const kept = recent.get(repository) ?? [];
  const known = kept.find((entry) => entry.key === key);
  if (known) recent.set(repository, [known, ...kept.filter((entry) => entry !== known)]);
  return (known?.compared ?? compareAfresh(repository, comparison, throwIfCancelled)).set;
}

/** The automatic merge of a commit's parents exists only in memory. */
function baseOf(repository: Repository, comparison: Comparison, throwIfCancelled: () => void) {
  const { remerged, baseTrees } = comparison;
  if (!remerged) return { objects: repository.objects, baseTrees };
  const setup = setupForPrediction(repository, throwIfCancelled);
  return { objects: setup.objects, baseTrees: [remerge(repository, remerged, setup).tree] };
}

function keyOf({ tree, baseTrees, remerged, addedTree, paths, options }: Comparison): string {
  return JSON.stringify([tree, baseTrees, remerged, addedTree, paths, options]);
}

function renameOptions({ config }: Repository, { options }: Comparison): RenameOptions | undefined {
  const limit = config.getInteger('diff.renameLimit');
  // One deletion beside a vast import would otherwise hold up a click for seconds.
  const limits = limit === undefined ? { mostFiles: 20_000 } : { limit };
  const wantsCopies = /^cop(y|ies)$/i.test(config.get('diff.renames') ?? '');
  if (options.findCopies || wantsCopies) return { find: 'copies', ...limits };
  return config.getBoolean('diff.renames') === false ? undefined : limits;
}

function listChanges(
  objects: ObjectDatabase,
  { tree, baseTrees, addedTree, paths }: Comparison,
  renames: RenameOptions | undefined,
  throwIfCancelled: () => void,
): { changes: ShownChange[]; neededLimit?: number } {
  const options = { pathspec: parsePathspec(paths, ''), renames, throwIfCancelled };
  if (baseTrees.length > 1) {
    const { changes } = combineTrees(objects, baseTrees, tree, options);
    return {
      changes: changes.map(({ fromParents: [first, ...others] }) => ({
        ...first,
        otherParents: exists(first.after) ? others.map(({ before }) => before) : undefined,
      })),
    };
  }
  const result = diffTreesWithRenames(objects, baseTrees[0] ?? null, tree, options);
  if (!addedTree) return result;
  const changes = [...result.changes, ...diffTrees(objects, null, addedTree, options)];
  return { ...result, changes: changes.sort((a, b) => compareBytes(a.after.path, b.after.path)) };
}
