import { Bookmark, BookmarkPlus, CaseSensitive, ChevronDown, ChevronUp } from 'lucide-react';
import { FolderClock, History, ListFilter, Regex, Search } from 'lucide-react';
import { defineAction } from '../actions/action';
import { getPreference } from '../api/preferences';
import type { Feature } from '../app/feature';
import { useApp } from '../app/store';
import { searchesContent } from '../history/range-text';
import { useHistory } from '../history/store';
import { changeQuery, loadSession } from './commands';
import { searchBoxId, useSearch } from './store';

const finding = { menu: 'edit', group: '4-search' } as const;
const isSearching = () => useSearch.getState().run !== null;
const holdsDiff = (target: EventTarget | null) =>
  target instanceof Element && !!target.closest('.diff-view');
/** A button in a diff may vanish when it is pressed, and take the focus with it. */
let wasFocusInDiff = false;
const isInDiff = () =>
  useApp.getState().viewId !== 'history' ||
  getPreference('history.detailMaximised', false) ||
  (document.activeElement === document.body ? wasFocusInDiff : holdsDiff(document.activeElement));
const loadViews = () => import('./view-dialogs');
const loadFileHistory = () => import('./file-history');
const folderOf = (path: string) => path.replace(/\/?[^/]+\/?$/, '');

const mode = (name: 'matchCase' | 'isRegex') => ({
  id: `search.${name}`,
  ...finding,
  leavesKey: () => useApp.getState().viewId !== 'history',
  checked: () => useSearch.getState().query[name],
  run: () => changeQuery({ [name]: !useSearch.getState().query[name] }),
});

const stepping = (by: 1 | -1) => ({
  ...finding,
  when: isSearching,
  run: async () => (await loadSession()).stepToHit(by),
});

const actions = [
  defineAction({
    id: 'search.focus',
    title: 'Search History',
    icon: Search,
    shortcut: 'Mod+F',
    menu: 'edit',
    // Before Find in Diff, which has the same key.
    group: '4-a-search',
    leavesKey: isInDiff,
    run: () => document.querySelector<HTMLInputElement>(`#${searchBoxId}`)?.select(),
  }),
  defineAction({
    id: 'search.next',
    title: 'Next Matching Commit',
    icon: ChevronDown,
    shortcut: 'F3',
    ...stepping(1),
  }),
  defineAction({
    id: 'search.previous',
    title: 'Previous Matching Commit',
    icon: ChevronUp,
    shortcut: 'Shift+F3',
    ...stepping(-1),
  }),
  defineAction({
    id: 'search.filter',
    title: 'Show Only Matching Commits',
    icon: ListFilter,
    shortcut: 'Alt+O',
    ...finding,
    when: isSearching,
    checked: () => useSearch.getState().filters,
    run: async () => (await loadSession()).setFiltering(!useSearch.getState().filters),
  }),
  defineAction({
    title: 'Search: Match Case',
    icon: CaseSensitive,
    shortcut: 'Alt+C',
    ...mode('matchCase'),
  }),
  defineAction({
    title: 'Search: Regular Expression',
    icon: Regex,
    shortcut: 'Alt+R',
    ...mode('isRegex'),
  }),
  defineAction({
    id: 'search.views',
    title: 'Saved Views…',
    icon: Bookmark,
    menu: 'view',
    group: '3-views',
    run: async () => (await loadViews()).pickView(),
  }),
  defineAction({
    id: 'search.saveView',
    title: 'Save This View…',
    icon: BookmarkPlus,
    menu: 'view',
    group: '3-views',
    run: async () => (await loadViews()).askToSaveView(),
  }),
  defineAction({
    id: 'search.fileHistory',
    title: 'History of a File or Folder…',
    icon: History,
    menu: 'go',
    group: '3-focus',
    run: async () => (await loadFileHistory()).pickFileForHistory(),
  }),
  defineAction({
    id: 'file.history',
    on: 'file',
    title: 'Show History',
    titleFor: ({ path }) => `Show ${path.endsWith('/') ? 'Folder' : 'File'} History`,
    icon: History,
    group: '7-look',
    // A rename that is not committed yet has its history under the old name.
    run: async ({ path, oldPath, commit }) =>
      (await loadFileHistory()).showFileHistory(commit ? path : (oldPath ?? path), commit),
  }),
  defineAction({
    id: 'file.folderHistory',
    on: 'file',
    title: 'Show History of Its Folder',
    icon: FolderClock,
    group: '7-look',
    when: ({ path }) => !path.endsWith('/') && folderOf(path) !== '',
    run: async ({ path, commit }) =>
      (await loadFileHistory()).showFileHistory(folderOf(path), commit),
  }),
];

function takeOverContentOptions(args: string[]): void {
  if (searchesContent(args)) void import('./range-options').then((it) => it.searchInRange(args));
}

export default {
  actions,
  start() {
    document.addEventListener('focusin', ({ target }) => (wasFocusInDiff = holdsDiff(target)));
    takeOverContentOptions(useHistory.getState().args);
    useHistory.subscribe(
      ({ args }, before) => args !== before.args && takeOverContentOptions(args),
    );
  },
} satisfies Feature;
