import { ChevronsDownUp, ChevronsUpDown, ImageDown, StickyNote, Tags } from 'lucide-react';
import { defineAction } from '../actions/action';
import { getPreference, setPreference } from '../api/preferences';
import type { Feature } from '../app/feature';
import { useApp } from '../app/store';
import { foldAll, toggleFold } from '../history/folding';
import { setFolded, unfoldAll } from '../history/folds';
import { loadHistory } from '../history/loading';
import { useHistory } from '../history/store';
import { setHighlight, useHighlight } from './highlight';
import { factsPreference, signaturesPreference } from './options';

const hasRows = () =>
  useApp.getState().viewId === 'history' && !!useHistory.getState().view?.rowCount;

/** A context menu selects its row first. */
function selectedRow(id: string) {
  const { selection, pages } = useHistory.getState();
  const row = pages?.rowAt(selection?.row ?? -1);
  return row?.id === id ? row : undefined;
}

const toggle = (key: string, title: string, byDefault: boolean) =>
  defineAction({
    id: key,
    title,
    menu: 'view',
    group: '3-selected-commit',
    checked: () => getPreference(key, byDefault),
    run: () => setPreference(key, !getPreference(key, byDefault)),
  });

export default {
  actions: [
    defineAction({
      id: 'commit.fold',
      on: 'commit',
      title: 'Fold Side Branch',
      icon: ChevronsDownUp,
      group: '7-look',
      when: ({ id }) => selectedRow(id)?.shape === 'merge' && !selectedRow(id)?.folded,
      run: ({ id }) => toggleFold(id),
    }),
    defineAction({
      id: 'commit.unfold',
      on: 'commit',
      title: 'Unfold Side Branch',
      icon: ChevronsUpDown,
      group: '7-look',
      when: ({ id }) => !!selectedRow(id)?.folded,
      run: ({ id }) => setFolded([id], false),
    }),
    defineAction({
      id: 'history.foldAll',
      title: 'Fold All Merges',
      icon: ChevronsDownUp,
      menu: 'view',
      group: '3-range',
      when: hasRows,
      run: foldAll,
    }),
    defineAction({
      id: 'history.unfoldAll',
      title: 'Unfold All Merges',
      icon: ChevronsUpDown,
      menu: 'view',
      group: '3-range',
      when: () => !!useHistory.getState().view?.foldedCount,
      run: unfoldAll,
    }),
    defineAction({
      id: 'history.highlight',
      title: 'Highlight Ancestors and Descendants',
      shortcut: 'Alt+H',
      menu: 'view',
      group: '3-range',
      checked: () => useHighlight.getState().isOn,
      run: () => setHighlight(!useHighlight.getState().isOn),
    }),
    defineAction({
      id: 'history.export',
      title: 'Export Graph as Image…',
      icon: ImageDown,
      menu: 'file',
      group: '3-range',
      when: hasRows,
      run: async () => (await import('./export/export-dialog')).askToExport(),
    }),
    defineAction({
      id: 'commit.containing',
      on: 'commit',
      title: 'Branches and Tags That Contain It…',
      icon: Tags,
      group: '7-look',
      run: async ({ id }) => (await import('./containing-picker')).showContaining(id),
    }),
    defineAction({
      id: 'commit.note',
      on: 'commit',
      title: 'Add or Edit Note…',
      icon: StickyNote,
      shortcut: 'Alt+N',
      menu: 'edit',
      group: '7-look',
      run: async ({ id }) => (await import('./note-dialog')).editMainNote(id),
    }),
    toggle(factsPreference, 'Show a Commit’s Releases and Branches', true),
    toggle(signaturesPreference, 'Check Signatures Without Being Asked', false),
  ],
  start() {
    useHistory.subscribe((now, before) => {
      if (now.folds !== before.folds) void loadHistory('refresh');
    });
  },
} satisfies Feature;
