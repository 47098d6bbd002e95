import type { ObjectId } from '../../format/hash';
import { Index } from '../../format/index-file/index-state';
import { constant, either, flag, text, UsageError, type OptionValues } from '../../format/options';
import { resolveTree } from '../../history/revisions/revision';
import { readIndex, updateIndex } from '../../store/index-file';
import { assertNoConflicts, flattenTree, indexFromTree, writeTree } from '../../store/index-tree';
import { applyCheckout } from '../../worktree/checkout';
import { planReset } from '../../worktree/checkout-plans';
import {
  landPlan,
  mergeTreesIntoIndex,
  planTargets,
  twoWayTargets,
  withTreeAt,
} from '../../worktree/read-tree';
import { threeWayTargets } from '../../worktree/three-way-read';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree } from '../working-tree';

const mostTrees = 8;

const options = {
  mode: either(
    constant('-m', 'keep local changes, and refuse if that cannot be done', 'merge'),
    constant('--reset', 'discard conflicts and, with -u, local changes', 'reset'),
    constant('--empty', 'empty the index', 'empty'),
  ),
  prefix: text('--prefix <folder>', 'add the tree under this folder'),
  update: flag('-u', 'update the working tree too'),
  indexOnly: flag('-i', 'do not look at the working tree'),
  dryRun: flag('-n, --dry-run', 'only find out whether it would fail'),
  mustSettle: flag('--trivial', 'fail rather than leave a conflict'),
  isAggressive: flag('--aggressive', 'settle deletions too'),
  output: text('--index-output <file>', 'write the result here, and leave the index'),
  quiet: flag('-q, --quiet', 'accepted'),
  verbose: flag('-v', 'accepted'),
};

function readTrees(
  context: Context,
  index: Index,
  trees: ObjectId[],
  values: OptionValues<typeof options>,
): Index {
  const { objects, hash } = context.repository;
  const { mode, prefix, update, indexOnly, dryRun } = values;
  const last = trees.at(-1) ?? hash.emptyTree;
  const landing = { checksUntracked: !!update, updatesFiles: !!update && !dryRun };
  const move = (targets: ObjectId[]) =>
    inWorktree(context, (worktree) =>
      mergeTreesIntoIndex(worktree, index, targets, landing.updatesFiles, landing.checksUntracked),
    );
  if (prefix !== undefined) {
    const joined = withTreeAt(objects, index, last, prefix);
    return update ? move([writeTree(objects, joined).id]) : joined;
  }
  if (mode !== 'merge' && mode !== 'reset') {
    const [first = last, ...overlays] = trees;
    const base = indexFromTree(objects, first, new Index([], index.details));
    return overlays.reduce((under, tree) => {
      const { entries } = flattenTree(objects, tree);
      const covered = entries.flatMap(({ path }) =>
        under.collisionsWith(path).map((it) => it.path),
      );
      return under.remove(covered).add(entries);
    }, base);
  }
  if (mode === 'merge') assertNoConflicts(index);
  if (trees.length > 2 || (trees.length === 2 && indexOnly)) {
    const start = index.remove(index.conflicts().keys());
    const targets =
      trees.length > 2
        ? threeWayTargets(objects, start, trees, values)
        : twoWayTargets(objects, start, trees);
    if (indexOnly) return start.edit(new Map(targets.map(({ path, entries }) => [path, entries])));
    return inWorktree(context, (worktree) =>
      landPlan(worktree, planTargets(worktree, start, targets, mode === 'reset'), landing),
    );
  }
  if (mode === 'merge' && !indexOnly) return move(trees);
  if (!landing.updatesFiles) return indexFromTree(objects, last, index);
  return inWorktree(context, (worktree) =>
    applyCheckout(worktree, planReset(worktree, index, last)),
  );
}

export default defineCommand({
  summary: 'Read trees into the index, or merge them there',
  usage: [
    '[(--reset | --prefix=<folder>) [-u]] <tree>...',
    '-m [-u | -i] [--trivial] [--aggressive] [[<base>...] <current>] <tree>',
    '--empty',
  ],
  options,
  run(context, { options: values, operands }) {
    const { repository } = context;
    const { mode, prefix, update, indexOnly, output } = values;
    const most = mode === 'empty' ? 0 : prefix === undefined ? mostTrees : 1;
    expectOperands(operands, Math.min(most, 1), most);
    if (mode && prefix !== undefined) throw new UsageError('--prefix goes with -u only.');
    if (update && indexOnly) throw new UsageError('Give -u or -i, not both.');
    if ((update ?? indexOnly) && prefix === undefined && mode !== 'merge' && mode !== 'reset') {
      throw new UsageError('-u and -i need -m, --reset or --prefix.');
    }
    const trees = operands.map((operand) => resolveTree(repository, operand));
    const read = (index: Index) => readTrees(context, index, trees, values);
    if (values.dryRun) read(readIndex(repository));
    else if (output === undefined) updateIndex(repository, read);
    else updateIndex(repository, () => read(readIndex(repository)), context.resolvePath(output));
  },
});
