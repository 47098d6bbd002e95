import type { ObjectId } from '../../format/hash';
import { Index } from '../../format/index-state';
import { constant, either, flag, text, UsageError } from '../../format/options';
import { resolveTree } from '../../history/revision';
import { updateIndex } from '../../store/index-file';
import { indexFromTree, writeTree } from '../../store/index-tree';
import { applyCheckout } from '../../worktree/checkout';
import { planReset } from '../../worktree/checkout-plans';
import { mergeTreesIntoIndex, withTreeAt } from '../../worktree/read-tree';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { inWorktree } from '../working-tree';

interface Request {
  mode?: 'merge' | 'reset' | 'empty';
  prefix?: string;
  update?: boolean;
}

function readTrees(context: Context, index: Index, trees: ObjectId[], request: Request): Index {
  const { objects, hash } = context.repository;
  const { mode, prefix, update = false } = request;
  const [tree = hash.emptyTree] = trees;
  const merge = (targets: ObjectId[]) =>
    inWorktree(context, (worktree) => mergeTreesIntoIndex(worktree, index, targets, update));
  if (prefix !== undefined) {
    const joined = withTreeAt(objects, index, tree, prefix);
    return update ? merge([writeTree(objects, joined).id]) : joined;
  }
  if (mode === 'merge') return merge(trees);
  if (!update) {
    return indexFromTree(objects, tree, mode === 'reset' ? index : new Index([], index.details));
  }
  return inWorktree(context, (worktree) =>
    applyCheckout(worktree, planReset(worktree, index, tree)),
  );
}

export default defineCommand({
  summary: 'Read a tree into the index',
  usage: ['[(--reset | --prefix=<folder>) [-u]] <tree>', '-m [-u] <tree> [<new-tree>]', '--empty'],
  options: {
    mode: either(
      constant('-m', 'keep local changes, and refuse if that cannot be done', 'merge'),
      constant('--reset', 'discard conflicts and, with -u, local changes', 'reset'),
      constant('--empty', 'empty the index', 'empty'),
    ),
    prefix: text('--prefix <folder>', 'add the tree under this folder'),
    update: flag('-u', 'update the working tree too'),
  },
  run(context, { options, operands }) {
    const { mode, prefix, update } = options;
    if (mode === 'merge' && operands.length === 3) {
      throw new UsageError('Merging three trees is not supported here.', 'unsupported-option');
    }
    expectOperands(operands, mode === 'empty' ? 0 : 1, mode === 'merge' ? 2 : +(mode !== 'empty'));
    if (mode && prefix !== undefined) throw new UsageError('--prefix goes with -u only.');
    if (update && prefix === undefined && mode !== 'merge' && mode !== 'reset') {
      throw new UsageError('-u needs -m, --reset or --prefix.');
    }
    const trees = operands.map((operand) => resolveTree(context.repository, operand));
    updateIndex(context.repository, (index) => readTrees(context, index, trees, options));
  },
});
