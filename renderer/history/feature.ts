import { GitGraph } from 'lucide-react';
import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { showView, useApp } from '../app/store';
import { useRefs } from '../refs/store';
import { restoreVisibility, useVisibility } from '../refs/visibility';
import { mouseButtons } from '../ui/shortcut';
import { historyActions } from './actions';
import { HistoryView } from './history-view';
import { loadHistory } from './loading';
import { retrace, useTrail } from './navigation';
import { setRange, useHistory } from './store';

export default {
  views: [{ id: 'history', title: 'History', icon: GitGraph, order: 2, Content: HistoryView }],
  actions: historyActions,
  start() {
    restoreVisibility();
    provideTarget('commit', () =>
      useApp.getState().viewId === 'history' ? useHistory.getState().selection : null,
    );
    useTrail.subscribe(actionsMayHaveChanged);
    useHistory.subscribe((now, before) => {
      if (now.selection !== before.selection || now.view !== before.view) actionsMayHaveChanged();
      if (now.args === before.args) return;
      showView('history');
      void loadHistory('range');
    });
    useVisibility.subscribe(() => void loadHistory('range'));
    useRefs.subscribe((now, before) => {
      const hadSnapshot = before.fingerprint !== undefined || before.failure !== null;
      if (hadSnapshot && now.fingerprint !== before.fingerprint) void loadHistory('refresh');
    });
    onEvent('engine-restarted', () => void loadHistory('refresh'));
    onEvent('repository-opened', ({ args }) => args.length > 0 && setRange(args));
    window.addEventListener(
      'mouseup',
      ({ button }) => mouseButtons[button] && void retrace(mouseButtons[button]),
    );
    if (useHistory.getState().view) void loadHistory('refresh');
    else setRange(useApp.getState().repository?.args ?? []);
  },
} satisfies Feature;
