import { contentTermOf, splitSearch } from '../../core/service/model/search-query';
import { call } from '../api/client';
import { useDiffs } from '../diff/store';
import { useHistory } from '../history/store';
import { useSearch } from './store';

/** What we last put in the find bar. What the user puts there is theirs to close. */
let ours: ReturnType<typeof useDiffs.getState>['find'] = null;
let asking: AbortController | undefined;

/** While content is searched for, the diff's own find goes to it in each selected commit. */
export async function findInDiffs(): Promise<void> {
  asking?.abort();
  const query = useSearch.getState().marker?.query;
  const term = query && contentTermOf(splitSearch(query.text));
  const { selection, view } = useHistory.getState();
  const [id, paths] = [selection?.id, view?.paths ?? []];
  let text = term?.value ?? null;
  if (term && query.isRegex) {
    const { signal } = (asking = new AbortController());
    text = id
      ? await call('search.firstMatch', { query, id, paths }, { signal }).catch(() => null)
      : null;
    if (signal.aborted) return;
  }
  const next = query && text ? { text, matchCase: query.matchCase } : null;
  if (next?.text === ours?.text && next?.matchCase === ours?.matchCase) return;
  if (next || useDiffs.getState().find === ours) useDiffs.setState({ find: next });
  ours = next;
}
