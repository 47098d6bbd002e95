import {
  ArrowDownToLine,
  ArrowLeft,
  ArrowRight,
  ArrowUpToLine,
  ChartArea,
  Copy,
  GitCommitVertical,
  GitCompareArrows,
  LocateFixed,
  Navigation,
  RefreshCw,
} from 'lucide-react';
import { defineAction } from '../actions/action';
import { getPreference, setPreference } from '../api/preferences';
import { showView } from '../app/store';
import { hasCommits, refreshRefs, useRefs } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { later } from '../app/later';
import { showDialog } from '../ui/dialog';
import { loadHistory } from './loading';
import { goToCommit, goToRelative, retrace, selectRow, useTrail } from './navigation';
import { toggleOption } from './range-text';
import { setRange, useHistory } from './store';

const rangeOptions = [
  ['--first-parent', 'First Parents Only'],
  ['--no-merges', 'Hide Merges'],
  ['--date-order', 'Order by Date'],
];
const hasSelectedRow = () => typeof useHistory.getState().selection?.row === 'number';

const GoToDialog = later(async () => (await import('./go-to-dialog')).GoToDialog);

export const historyActions = [
  defineAction({
    id: 'history.back',
    title: 'Back',
    icon: ArrowLeft,
    shortcut: 'Alt+Left',
    menu: 'go',
    group: '1-trail',
    when: () => useTrail.getState().back.length > 0,
    run: () => retrace('back'),
  }),
  defineAction({
    id: 'history.forward',
    title: 'Forward',
    icon: ArrowRight,
    shortcut: 'Alt+Right',
    menu: 'go',
    group: '1-trail',
    when: () => useTrail.getState().forward.length > 0,
    run: () => retrace('forward'),
  }),
  defineAction({
    id: 'history.goTo',
    title: 'Go to Revision…',
    icon: Navigation,
    shortcut: 'Mod+G',
    menu: 'go',
    group: '2-go',
    run: () => showDialog((close) => <GoToDialog close={close} />),
  }),
  defineAction({
    id: 'history.goToHead',
    title: 'Go to HEAD',
    icon: LocateFixed,
    shortcut: 'Mod+Shift+H',
    menu: 'go',
    group: '2-go',
    when: hasCommits,
    run: () => goToCommit(useRefs.getState().head.id!),
  }),
  defineAction({
    id: 'history.goToParent',
    title: 'Go to Parent',
    icon: ArrowDownToLine,
    shortcut: 'Alt+Down',
    menu: 'go',
    group: '2-go',
    when: hasSelectedRow,
    run: () => goToRelative('parents'),
  }),
  defineAction({
    id: 'history.goToChild',
    title: 'Go to Child',
    icon: ArrowUpToLine,
    shortcut: 'Alt+Up',
    menu: 'go',
    group: '2-go',
    when: hasSelectedRow,
    run: () => goToRelative('children'),
  }),
  defineAction({
    id: 'history.editRange',
    title: 'Edit Revision Range',
    icon: GitCommitVertical,
    shortcut: 'Mod+L',
    menu: 'go',
    group: '3-focus',
    run() {
      showView('history');
      setPreference('history.detailMaximised', false);
      requestAnimationFrame(() =>
        document.querySelector<HTMLInputElement>('#history-range')?.select(),
      );
    },
  }),
  ...rangeOptions.map(([option, title]) =>
    defineAction({
      id: `history${option}`,
      title,
      menu: 'view',
      group: '3-range',
      checked: () => useHistory.getState().args.includes(option),
      run: () => setRange(toggleOption(useHistory.getState().args, option)),
    }),
  ),
  defineAction({
    id: 'history.timeline',
    title: 'Show Timeline',
    icon: ChartArea,
    menu: 'view',
    group: '3-range',
    checked: () => getPreference('history.timeline', true),
    run: () => setPreference('history.timeline', !getPreference('history.timeline', true)),
  }),
  defineAction({
    id: 'history.refresh',
    title: 'Refresh',
    icon: RefreshCw,
    shortcut: 'F5',
    menu: 'view',
    group: '9-refresh',
    run: () => Promise.all([refreshRefs(), loadHistory('refresh')]),
  }),
  defineAction({
    id: 'commit.compareWithHead',
    on: 'commit',
    title: 'Compare with HEAD',
    icon: GitCompareArrows,
    group: '7-look',
    when: ({ id }) =>
      hasSelectedRow() &&
      id !== useRefs.getState().head.id &&
      useHistory.getState().view?.headRow !== null,
    run: () => selectRow(useHistory.getState().view!.headRow!, 'compare'),
  }),
  defineAction({
    id: 'commit.showHistory',
    on: 'commit',
    title: 'Show History from This Commit',
    icon: GitCommitVertical,
    group: '7-look',
    run: ({ id }) => setRange([id]),
  }),
  defineAction({
    id: 'commit.copyId',
    on: 'commit',
    title: 'Copy Commit Id',
    icon: Copy,
    shortcut: 'Mod+Shift+C',
    menu: 'edit',
    group: '8-copy',
    run: ({ id }) => copyText(id, 'the commit id'),
  }),
];
