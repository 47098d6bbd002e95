import type { SearchQuery } from '../../core/service/contract/search';
import { getPreference, setPreference } from '../api/preferences';
import { repositoryPreferenceKey } from '../app/store';
import { setRange, useHistory } from '../history/store';
import { useVisibility } from '../refs/visibility';
import { notify } from '../ui/toasts';
import { loadSession } from './commands';
import { emptyQuery, useSearch } from './store';

/** What the history shows: its range and paths, the refs it starts from, and the search. */
interface ViewSettings {
  args: string[];
  solo: string[];
  query: SearchQuery;
  filters: boolean;
}

interface SavedView extends ViewSettings {
  name: string;
}

const storageKey = () => repositoryPreferenceKey('savedViews');
const areStrings = (list: unknown) =>
  Array.isArray(list) && list.every((item) => typeof item === 'string');

/** The settings file can be edited by hand. */
function isSavedView(value: Partial<SavedView> | null): value is SavedView {
  const { name, args, solo, query, filters } = value ?? {};
  const flags = [filters, query?.matchCase, query?.isRegex];
  return (
    [[name, query?.text], args, solo].every(areStrings) &&
    flags.every((flag) => typeof flag === 'boolean')
  );
}

export function savedViews(): SavedView[] {
  return getPreference<Partial<SavedView>[]>(storageKey(), []).filter(isSavedView);
}

export function currentSettings(): ViewSettings {
  const { query, filters } = useSearch.getState();
  const search = query.text.trim() ? { query, filters } : { query: emptyQuery, filters: false };
  return { args: useHistory.getState().args, solo: useVisibility.getState().solo, ...search };
}

export function isShown(view: SavedView): boolean {
  const keyOf = ({ args, solo, query, filters }: ViewSettings) =>
    JSON.stringify([args, solo, query.text, query.matchCase, query.isRegex, filters]);
  return keyOf(view) === keyOf(currentSettings());
}

function store(name: string, view?: SavedView): void {
  const views = savedViews()
    .filter((other) => other.name !== name)
    .concat(view ?? [])
    .sort((a, b) => a.name.localeCompare(b.name));
  setPreference(storageKey(), views.length > 0 ? views : undefined);
}

export function saveView(name: string): void {
  store(name, { name, ...currentSettings() });
}

export function deleteView(view: SavedView): void {
  store(view.name);
  const action = { label: 'Undo', run: () => store(view.name, view) };
  notify({ message: `Deleted the view ${view.name}.`, action });
}

export async function showSettings({ args, solo, query, filters }: ViewSettings): Promise<void> {
  const session = await loadSession();
  useSearch.setState({ query, filters });
  if (useVisibility.getState().solo.join() !== solo.join()) useVisibility.setState({ solo });
  setRange([...args]);
  session.searchNow();
}
