import { setImmediate as letOthersIn } from 'node:timers/promises';
import type { ObjectId } from '../../format/hash';
import { mergeBases } from '../../history/ancestry';
import { ancestryOf, descentFrom } from '../../history/containment';
import { resolveCommit } from '../../history/revisions/revision';
import { commitTableOf, type CommitTable } from '../../history/table/commit-table';
import { generationsOf, hasGeneration } from '../../history/table/generations';
import { Traversal } from '../../history/walking/traversal';
import { commitsOnlyIn } from '../../history/walking/walk';
import { loadMailmap } from '../../store/mailmap';
import type { lineageQuestions } from '../contract/lineage';
import type { CallContext, Handlers } from '../handler';
import { sideBranchOf } from '../history/folds';
import { describeCommit } from '../history/page';
import { Views } from '../history/views';
import { Standing } from './standing';

type Context = CallContext<never>;

const sliceMilliseconds = 8;
const lastStandings = new WeakMap<CommitTable, { fingerprint: string; standing: Standing }>();

/** The graph may have read only part of the history. The rest is read between calls for its rows. */
async function readAncestry(
  { repository, cacheFolder, throwIfCancelled }: Context,
  ids: ObjectId[],
) {
  const table = commitTableOf(repository, cacheFolder);
  const unread = ids.filter((id) => !hasGeneration(table, table.intern(id)));
  if (unread.length > 0) {
    const tips = unread.map((id) => ({ id, exclude: true }));
    const steps = new Traversal(repository, tips, {}).prepare();
    for (let deadline = performance.now() + sliceMilliseconds; !steps.next().done;) {
      if (performance.now() < deadline) continue;
      await letOthersIn();
      throwIfCancelled();
      deadline = performance.now() + sliceMilliseconds;
    }
    generationsOf(
      table,
      unread.map((id) => table.intern(id)),
    );
  }
  return table;
}

async function standingFor(
  context: Context,
  id: ObjectId,
  fingerprint?: string,
): Promise<Standing> {
  const table = await readAncestry(context, [id]);
  const last = lastStandings.get(table);
  if (fingerprint !== undefined && last?.fingerprint === fingerprint) return last.standing;
  const standing = new Standing(context.repository);
  const tips = [...standing.branches, ...standing.tags].map((ref) => ref.peeled ?? ref.id);
  await readAncestry(context, tips);
  if (fingerprint !== undefined) lastStandings.set(table, { fingerprint, standing });
  return standing;
}

export const handlers: Handlers<keyof typeof lineageQuestions> = {
  'lineage.of': async ({ id, fingerprint }, context) =>
    (await standingFor(context, id, fingerprint)).lineageOf(id),

  'lineage.sideBranch': ({ viewId, id }, { repository, cacheFolder }) =>
    sideBranchOf(Views.of(repository, cacheFolder).get(viewId).graph, id),

  'lineage.containing': async ({ id }, context) => (await standingFor(context, id)).containing(id),

  async 'lineage.related'({ id, others }, context) {
    const table = await readAncestry(context, [id, ...others]);
    const isAncestor = ancestryOf(context.repository, [id]);
    const descends = descentFrom(table, [table.rowOf(id)]);
    return others.map((other) => isAncestor(other) || descends(table.rowOf(other)));
  },

  async 'lineage.compare'(revisions, context) {
    const { repository, throwIfCancelled } = context;
    const [left, right] = [revisions.left, revisions.right].map((revision) =>
      resolveCommit(repository, revision),
    );
    await readAncestry(context, [left, right]);
    return {
      left,
      right,
      mergeBases: mergeBases(repository, left, [right]),
      onlyLeft: commitsOnlyIn(repository, left, [right], { order: 'topo', throwIfCancelled }),
      onlyRight: commitsOnlyIn(repository, right, [left], { order: 'topo', throwIfCancelled }),
    };
  },

  'lineage.briefs'({ ids }, { repository }) {
    const mailmap = loadMailmap(repository);
    return ids.map((id) => ({ id, ...describeCommit(repository, id, mailmap) }));
  },
};
