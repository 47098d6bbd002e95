import { isAncestor } from '../../history/ancestry';
import type { PlacedHits, searchViewCalls } from '../contract/search';
import type { Handlers } from '../handler';
import { unpackIds } from '../history/packed-ids';
import { Views } from '../history/views';

/** More than a timeline has pixels. */
const maxMoments = 2000;

export const handlers: Handlers<keyof typeof searchViewCalls> = {
  'search.place'({ viewId, hits }, { repository, cacheFolder }) {
    const { rows: graphRows, traversal } = Views.of(repository, cacheFolder).get(viewId).graph;
    const found = unpackIds(traversal.table, hits).map((commit) => graphRows.rowOf(commit));
    const rows = [...new Int32Array(found.filter((row) => row >= 0)).sort()];
    const times = rows.map((row) => traversal.table.columns.dates[graphRows.commits[row]]);
    // The middle of the dates sets the scale, so that one wild date cannot merge all the others.
    const sorted = new Float64Array(times).sort();
    const span = 2 * (sorted[(sorted.length * 3) >> 2] - sorted[sorted.length >> 2]);
    const step = rows.length > maxMoments ? Math.max(1, span / maxMoments) : 1;
    const moments = new Map<number, PlacedHits['moments'][number]>();
    for (const [nth, time] of times.entries()) {
      const slot = Math.floor(time / step);
      if (!moments.has(slot)) moments.set(slot, { time, row: rows[nth] });
    }
    return { rows, moments: [...moments.values()] };
  },

  'search.startFor'({ id }, { repository }) {
    const head = repository.refs.head().id;
    return head && isAncestor(repository, id, head) ? 'HEAD' : id;
  },
};
