import type { SearchQuery } from '../../core/service/contract/search';
import { useSearch } from './store';

/** What runs searches is loaded only once one is asked for. */
export const loadSession = () => import('./session');

export function changeQuery(change: Partial<SearchQuery>): void {
  useSearch.setState(({ query }) => ({ query: { ...query, ...change } }));
  void loadSession().then(({ searchSoon }) => searchSoon());
}
