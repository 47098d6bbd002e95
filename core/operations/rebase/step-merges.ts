import { exists } from '../../diff/change';
import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { isAncestor, parentsOf } from '../../history/ancestry';
import { parseStrategyOptions, type MergeSetup } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import { mergeWithStrategy, strategies, type MergeHead } from '../../merge/strategies';
import { editTree } from '../../merge/tree/edit';
import { mergeTrees } from '../../merge/trees';
import type { Repository } from '../../store/repository';
import { computeStep } from '../picking/step';
import type { StepOptions } from './state';
import { labelRef } from './todo';

function cleanResult(tree: ObjectId): MergeResult {
  const labels = { base: '', ours: 'HEAD', theirs: '' };
  return { tree, isClean: true, conflicts: new Map(), notes: [], labels };
}

/** Also refuses options that it does not know. */
export function strategyOf({ strategy = 'ort', strategyOptions = [] }: StepOptions) {
  parseStrategyOptions(strategyOptions);
  const known = strategies.find((name) => name === strategy && name !== 'octopus');
  if (known) return known;
  const message = `A rebase cannot use the ${toDisplayText(strategy)} strategy. Use ort, resolve, subtree or ours.`;
  throw new PlaitError('unsupported-option', message);
}

/** Applies a commit's changes to the tree `ours`. */
export function applyCommit(
  repository: Repository,
  id: ObjectId,
  ours: ObjectId,
  options: StepOptions,
  setup: MergeSetup,
): MergeResult {
  const strategy = strategyOf(options);
  if (strategy === 'ours') return cleanResult(ours);
  const { strategyOptions = [] } = options;
  const chosen =
    strategy === 'subtree'
      ? { strategyOptions: ['subtree', ...strategyOptions] }
      : { strategy, strategyOptions };
  return computeStep(repository, { kind: 'cherry-pick', id }, ours, chosen, setup);
}

interface MergeAgain {
  ours: ObjectId;
  heads: MergeHead[];
  /** The merge that this replaces. Its result serves, with all that was resolved, if it merged the same files. */
  original?: ObjectId;
}

/** Adds what a merge's author changed in files that had no conflict, which no stop would bring to mind. */
function withOwnChanges(
  repository: Repository,
  original: ObjectId,
  result: MergeResult,
  setup: MergeSetup,
): MergeResult {
  const { objects = repository.objects } = setup;
  const [first, second, ...more] = parentsOf(repository, original);
  if (!second || more.length > 0) return result;
  const unaided = mergeWithStrategy(repository, 'ort', first, [{ id: second, label: second }], {
    ...setup,
    allowUnrelatedHistories: true,
  });
  const own = diffTrees(objects, unaided.tree, objects.peelTo(original, 'tree'))
    .map(({ after }) => after)
    .filter(({ path }) => !unaided.conflicts.has(path));
  if (own.length === 0) return result;
  const edited = editTree(
    objects,
    unaided.tree,
    own.map((file) => [file.path, exists(file) ? file : null]),
  );
  const carried = mergeTrees(
    repository,
    {
      base: unaided.tree,
      ours: result.tree,
      theirs: edited ?? objects.write('tree', Buffer.alloc(0)),
    },
    { ...setup, labels: { ours: 'HEAD', theirs: shortId(original) }, folderRenames: false },
  );
  return {
    ...result,
    tree: carried.tree,
    isClean: result.isClean && carried.isClean,
    conflicts: new Map([...carried.conflicts, ...result.conflicts]),
    notes: [...result.notes, ...carried.notes],
  };
}

/** Null when `ours` has it all already. */
export function recreateMerge(
  repository: Repository,
  { ours, heads, original }: MergeAgain,
  options: StepOptions,
  setup: MergeSetup,
): MergeResult | null {
  if (heads.every(({ id }) => isAncestor(repository, id, ours))) return null;
  const treesOf = (ids: ObjectId[]) =>
    ids.map((id) => repository.objects.peelTo(id, 'tree')).join();
  const sides = treesOf([ours, ...heads.map(({ id }) => id)]);
  if (original && sides === treesOf(parentsOf(repository, original)))
    return cleanResult(treesOf([original]));
  const result = mergeWithStrategy(
    repository,
    heads.length > 1 ? 'octopus' : strategyOf(options),
    ours,
    heads.map(({ id, label }) => ({ id, label: labelRef(label) })),
    {
      ...setup,
      ...parseStrategyOptions(options.strategyOptions ?? []),
      labels: { ours: 'HEAD' },
      allowUnrelatedHistories: true,
    },
  );
  return original ? withOwnChanges(repository, original, result, setup) : result;
}
