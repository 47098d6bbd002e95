import { setImmediate as letOthersIn } from 'node:timers/promises';
import { toByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import type { Graph } from '../../history/graph/builder';
import { binByTime } from '../../history/graph/time-bins';
import { resolveCommit } from '../../history/revisions/revision';
import type { historyCalls, HistoryProgress, Timeline } from '../contract/history';
import type { CallContext, Handlers } from '../handler';
import { readPage } from './page';
import { Views, type Query, type View } from './views';

const sliceMilliseconds = 8;
const progressMilliseconds = 100;
/** A history that is read sooner than this needs no preview. */
const firstPreviewMilliseconds = 30;
/** Enough to fill a tall window. */
const glimpseLength = 64;
const maxTimelineTags = 2000;

const viewsOf = ({ repository, cacheFolder }: CallContext<never>) =>
  Views.of(repository, cacheFolder);

export const historyHandlers: Handlers<keyof typeof historyCalls> = {
  'history.glimpse'({ hidden }, context) {
    const views = viewsOf(context);
    const { refs, view } = views.glimpse(hidden, glimpseLength);
    const page = readPage(context.repository, views.get(view.viewId), 0, glimpseLength);
    return { refs, view, page };
  },

  async 'history.open'(input, context) {
    const views = viewsOf(context);
    const query = views.query(input);
    try {
      const view = views.publish(query, await build(views, query, context));
      // After the window has had its rows.
      setTimeout(() => views.table.saveCache(), 250);
      return view;
    } catch (error) {
      if (!hasErrorCode(error, 'cancelled')) views.discard(query);
      throw error;
    }
  },

  'history.rows': ({ viewId, start, count }, context) =>
    readPage(context.repository, viewsOf(context).get(viewId), start, count),

  'history.locate'({ viewId, ids }, context) {
    const { rows, traversal } = viewsOf(context).get(viewId).graph;
    return ids
      .map((id) => rows.rowOf(traversal.table.find(id)))
      .map((row) => (row < 0 ? null : row));
  },

  'history.relatives'({ viewId, id }, context) {
    const { rows, traversal } = viewsOf(context).get(viewId).graph;
    const row = rows.rowOf(traversal.table.find(id));
    if (row < 0) return { children: [], parents: [] };
    const idAt = (relative: number) => traversal.table.idOf(rows.commits[relative]);
    return { children: rows.childrenOf(row).map(idAt), parents: rows.parentsOf(row).map(idAt) };
  },

  'history.timeline': ({ viewId }, context) => timelineOf(viewsOf(context).get(viewId)),

  'history.resolve'({ revision }, { repository }) {
    return resolveCommit(repository, toByteString(revision));
  },
};

async function build(
  views: Views,
  query: Query,
  context: CallContext<HistoryProgress>,
): Promise<Graph> {
  const { builder } = query;
  const started = performance.now();
  // Joining a build that is under way, we have something to show at once.
  let nextPreview = builder.foundCount > 0 ? 0 : firstPreviewMilliseconds;
  let nextProgress = progressMilliseconds;
  for (builder.advance(sliceMilliseconds); !builder.complete; builder.advance(sliceMilliseconds)) {
    const elapsed = performance.now() - started;
    const graph = elapsed >= nextPreview ? builder.preview() : null;
    if (graph) {
      // Each costs a pass over all that was read, so once a screen is full they grow rare.
      nextPreview = graph.rows.count < 100 ? elapsed * 2 + 30 : elapsed * 4 + 1500;
    }
    if (graph || elapsed >= nextProgress) {
      const preview = graph && graph.rows.count > 0 ? views.publish(query, graph) : undefined;
      context.report({ commitsRead: builder.foundCount, preview });
      nextProgress = elapsed + progressMilliseconds;
    }
    await letOthersIn();
    context.throwIfCancelled();
  }
  return builder.complete;
}

function timelineOf({ graph: { rows, traversal }, labels }: View): Timeline | null {
  const { table } = traversal;
  const bins = binByTime(rows, table.columns.dates, Date.now() / 1000);
  if (!bins) return null;
  const tags: Timeline['tags'] = [];
  labels.forEach((refs, commit) => {
    const tag = refs.find(({ kind }) => kind === 'tag');
    const row = tag ? rows.rowOf(commit) : -1;
    if (tag && row >= 0) tags.push({ name: tag.shortName, time: table.columns.dates[commit], row });
  });
  const step = Math.ceil(tags.length / maxTimelineTags);
  return {
    ...bins,
    tags: tags.sort((a, b) => a.time - b.time).filter((_, nth) => nth % step === 0),
  };
}
