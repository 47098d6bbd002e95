import { bisectLeft, bisectRight } from 'd3-array';
import type { SearchProgress, SearchQuery } from '../../core/service/contract/search';
import { contentTermOf, splitSearch } from '../../core/service/model/search-query';
import { actionsMayHaveChanged } from '../actions/registry';
import { call } from '../api/client';
import { setPreference } from '../api/preferences';
import { showView } from '../app/store';
import { loadHistory } from '../history/loading';
import { selectRow } from '../history/navigation';
import { useHistory } from '../history/store';
import { useRefs } from '../refs/store';
import { useVisibility } from '../refs/visibility';
import { describeFailure } from '../ui/failure';
import { runJob } from '../ui/jobs';
import { findInDiffs } from './diff-finding';
import { Marker } from './marker';
import { hitNumberOf, useSearch, type SearchRun } from './store';

const typingMilliseconds = 160;
/** Each search of content starts from nothing, so half-typed ones are worth waiting out. */
const contentTypingMilliseconds = 450;

let typing: ReturnType<typeof setTimeout> | undefined;
let running: AbortController | undefined;
/** As the engine packed them. Those of the last search stay until the next has its first. */
let hits: string[] | null = null;
/** The selection when a search began. If it still stands at the first hit, that one is selected. */
let jumpFrom: { id?: string } | null = null;

/** Runs `work`, and once more if it is asked for meanwhile. */
function coalesced(work: () => Promise<void>): () => void {
  let wanted = 0;
  const repeat = async () => {
    for (let served = 0; served < wanted;) {
      served = wanted;
      // The list explains a view that has failed or gone stale, and its successor is placed anew.
      await work().catch(() => undefined);
    }
    wanted = 0;
  };
  return () => void (++wanted === 1 && repeat());
}

const placeHits = coalesced(async () => {
  const { view } = useHistory.getState();
  if (!view || !hits) return;
  const placed = await call('search.place', { viewId: view.viewId, hits });
  if (!hits || useHistory.getState().view !== view) return;
  useSearch.setState({ placed });
  jumpToFirstHit();
});

const filterGraph = coalesced(async () => {
  const before = useSearch.getState().only;
  const only = useSearch.getState().filters ? hits : null;
  if (only === before) return;
  useSearch.setState({ only });
  await loadHistory(only && before && only[0] === before[0] ? 'refresh' : 'range');
});

function jumpToFirstHit(): void {
  const state = useSearch.getState();
  const { selection } = useHistory.getState();
  const first = state.placed?.rows[0];
  if (!jumpFrom || first === undefined) return;
  const isUntouched = jumpFrom.id === selection?.id;
  jumpFrom = null;
  if (isUntouched && hitNumberOf(state, selection?.row ?? -1) < 0) selectRow(first, 'jump');
}

function setHits(next: string[] | null): void {
  hits = next;
  if (!next) useSearch.setState({ placed: null });
  filterGraph();
  placeHits();
}

function markerFor(query: SearchQuery): Marker {
  const { marker } = useSearch.getState();
  return marker?.query === query ? marker : new Marker(query, () => useSearch.setState({}));
}

async function search(): Promise<void> {
  clearTimeout(typing);
  typing = undefined;
  running?.abort();
  const controller = (running = new AbortController());
  const { query } = useSearch.getState();
  if (splitSearch(query.text).every(({ value }) => value === '')) {
    useSearch.setState({ run: null, marker: null });
    return setHits(null);
  }
  let run: SearchRun = { status: 'running', count: 0, searched: 0, total: 0 };
  const update = (change: Partial<SearchRun>) =>
    useSearch.setState({ run: (run = { ...run, ...change }) });
  const take = ({ hits: found, earlierCount, ...counts }: SearchProgress) => {
    if (earlierCount === 0) setHits(found ? [found] : []);
    else if (found) setHits([...(hits ?? []), found]);
    useSearch.setState({ marker: markerFor(query) });
    update(counts);
  };
  update({});
  const label = 'Searching';
  const input = { query, args: useHistory.getState().args, ...useVisibility.getState() };
  try {
    const work: Parameters<typeof runJob<SearchProgress>>[1] = ({ signal, onUpdate }) =>
      call('search.run', input, {
        signal,
        onUpdate(progress) {
          take(progress);
          onUpdate({ label, done: progress.searched, total: progress.total });
        },
      });
    take(await runJob(label, work, controller));
    update({ status: 'done' });
  } catch (error) {
    if (running !== controller) return;
    const failure = describeFailure(error);
    update(failure.code === 'cancelled' ? { status: 'stopped' } : { status: 'failed', failure });
    if (run.total > 0) return;
    useSearch.setState({ marker: null });
    setHits(null);
  }
}

export function searchNow(): void {
  if (useSearch.getState().query.text !== '') {
    showView('history');
    setPreference('history.detailMaximised', false);
  }
  jumpFrom = { id: useHistory.getState().selection?.id };
  void search();
}

export function searchSoon(): void {
  const { text } = useSearch.getState().query;
  const wait = contentTermOf(splitSearch(text)) ? contentTypingMilliseconds : typingMilliseconds;
  clearTimeout(typing);
  typing = setTimeout(searchNow, text === '' ? 0 : wait);
}

export function stopSearch(): void {
  running?.abort();
}

export function setFiltering(filters: boolean): void {
  useSearch.setState({ filters });
  filterGraph();
}

/** To the next hit below or above the selected commit, going round at the end. */
export function stepToHit(by: 1 | -1): void {
  const { placed, run } = useSearch.getState();
  const rows = placed?.rows ?? [];
  if (typing !== undefined || (rows.length === 0 && run?.status !== 'running')) return searchNow();
  if (rows.length === 0) return;
  const from = useHistory.getState().selection?.row ?? -1;
  const next = by > 0 ? bisectRight(rows, from) : bisectLeft(rows, from) - 1;
  showView('history');
  selectRow(rows[(next + rows.length) % rows.length], 'jump');
}

/** Other commits are now in range. A search that was stopped stays so. */
function searchAgain(): void {
  const { run } = useSearch.getState();
  if (run && run.status !== 'stopped' && typing === undefined) void search();
}

useHistory.subscribe((now, before) => {
  if (now.args !== before.args) searchAgain();
  if (now.view !== before.view) {
    // Until the hits are placed anew, their rows are other commits'.
    useSearch.setState(({ placed }) => ({ placed: placed && { ...placed, rows: [] } }));
    placeHits();
  }
  if (now.selection?.id !== before.selection?.id) void findInDiffs();
});
useVisibility.subscribe(searchAgain);
useRefs.subscribe((now, before) => now.fingerprint !== before.fingerprint && searchAgain());
useSearch.subscribe((now, before) => {
  if (now.marker !== before.marker) void findInDiffs();
  if (!now.run === !before.run) return;
  actionsMayHaveChanged();
  const { all, except } = useHistory.getState().folds;
  if (all || except.length > 0) void loadHistory('refresh');
});
