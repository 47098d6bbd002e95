import { create } from 'zustand';
import { isChosen } from '../../core/service/model/ref-visibility';
import { getPreference, setPreference } from '../api/preferences';
import { repositoryPreferenceKey } from '../app/store';
import { useRefs } from './store';

/** Which refs the graph is drawn from. Entries are ref names, or folders ending in a slash. */
export const useVisibility = create(() => ({ hidden: [] as string[], solo: [] as string[] }));

const preferenceKey = () => repositoryPreferenceKey('hiddenRefs');

export function storedHiddenRefs(): string[] {
  return getPreference<unknown[]>(preferenceKey(), []).filter((it) => typeof it === 'string');
}

export function restoreVisibility(): void {
  useVisibility.setState({ hidden: storedHiddenRefs() });
  useVisibility.subscribe(({ hidden }) =>
    setPreference(preferenceKey(), hidden.length > 0 ? hidden : undefined),
  );
}

export function isHidden(name: string): boolean {
  return isChosen(name, useVisibility.getState().hidden);
}

export function toggleHidden(name: string): void {
  const { hidden, solo } = useVisibility.getState();
  const others = hidden.filter((entry) => !isChosen(entry, [name]) && !isChosen(name, [entry]));
  if (!isHidden(name)) {
    useVisibility.setState({
      hidden: [...others, name],
      solo: solo.filter((entry) => entry !== name),
    });
    return;
  }
  // Showing one ref of a hidden folder leaves the rest of that folder hidden.
  const outerFolders = hidden.filter((entry) => entry !== name && isChosen(name, [entry]));
  const siblings = useRefs
    .getState()
    .refs.map((ref) => ref.name)
    .filter((other) => isChosen(other, outerFolders) && !isChosen(other, [name]));
  useVisibility.setState({ hidden: [...others, ...siblings] });
}

export function toggleSolo(name: string): void {
  useVisibility.setState(({ solo }) => ({
    solo: solo.includes(name) ? solo.filter((entry) => entry !== name) : [...solo, name],
  }));
}

export function showAllRefs(): void {
  useVisibility.setState({ hidden: [], solo: [] });
}
