import { create } from 'zustand';
import type { FoundFile, SearchSummary } from '../../../core/service/contract/files';
import type { Failure } from '../../../core/service/contract/values';
import { encodeName } from '../../../core/service/model/text';
import { call } from '../../api/client';
import { describeFailure } from '../../ui/failure';

interface Query {
  text: string;
  /** Pathspecs, parted by commas; `!` before one leaves its files out. */
  within: string;
  matchCase: boolean;
  wholeWords: boolean;
  isPattern: boolean;
}

interface SearchState {
  query: Query;
  /** What the results answer. */
  key: string;
  found: FoundFile[];
  outcome: SearchSummary | Failure | 'running' | 'stopped' | null;
}

export const useContentSearch = create<SearchState>(() => ({
  query: { text: '', within: '', matchCase: false, wholeWords: false, isPattern: false },
  key: '',
  found: [],
  outcome: null,
}));

let running = new AbortController();

export const keyOf = (commit: string | null, query: Query) => JSON.stringify([commit, query]);

export function changeQuery(change: Partial<Query>): void {
  useContentSearch.setState(({ query }) => ({ query: { ...query, ...change } }));
}

export function stopSearch(): void {
  running.abort();
  if (useContentSearch.getState().outcome === 'running')
    useContentSearch.setState({ outcome: 'stopped' });
}

export async function search(commit: string | null): Promise<void> {
  running.abort();
  const { signal } = (running = new AbortController());
  const { query } = useContentSearch.getState();
  const { within, ...sought } = query;
  useContentSearch.setState({
    key: keyOf(commit, query),
    found: [],
    outcome: query.text ? 'running' : null,
  });
  if (!query.text) return;
  const pathspec = within
    .split(',')
    .map((part) => encodeName(part.trim().replace(/^!/, ':!')))
    .filter(Boolean);
  const outcome = await call(
    'files.search',
    { commit, ...sought, pathspec },
    {
      signal,
      onUpdate: ({ from, items }) =>
        useContentSearch.setState(({ found }) => ({ found: [...found.slice(0, from), ...items] })),
    },
  ).catch(describeFailure);
  if (!signal.aborted) useContentSearch.setState({ outcome });
}
