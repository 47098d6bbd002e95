import { FileDiff } from 'lucide-react';
import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { onEvent } from '../api/client';
import { getPreference, onPreferenceChange } from '../api/preferences';
import type { Feature } from '../app/feature';
import { useApp } from '../app/store';
import { onWritten } from '../operations/written';
import { useRefs } from '../refs/store';
import { changesActions } from './actions';
import { ChangesView } from './changes-view';
import { amendKey } from './commit/draft';
import { refreshSetup } from './commit/session';
import { selectedFiles } from './selection';
import { reloadDiff, useShownDiff } from './shown-diff';
import { refreshChanges } from './status';
import { useChanges, viewId } from './store';

/** The watcher asks for the first status once the launch is over. This is for a page that missed that. */
const latestFirstLookMilliseconds = 3000;

const isShown = () => useApp.getState().viewId === viewId;

/** Delete on a branch in the sidebar must never discard files. */
const isInRefList = () => document.activeElement?.matches('.sidebar :not(.sidebar-view)');

function useBadge() {
  const count = useChanges((state) => state.count);
  return useRefs((state) => state.isBare) ? 'hidden' : count;
}

function followRepository(): Promise<unknown> {
  return Promise.all([refreshChanges('repository'), isShown() && refreshSetup()]);
}

function lookIfUnseen(): void {
  if (useChanges.getState().fingerprint === undefined) void refreshChanges('paths');
}

export default {
  views: [
    { id: viewId, title: 'Changes', icon: FileDiff, order: 1, Content: ChangesView, useBadge },
  ],
  actions: changesActions,
  start() {
    provideTarget('change', () => (isShown() && !isInRefList() ? selectedFiles() : null));
    onEvent('worktree-changed', ({ paths }) => {
      void (paths === 'everything' ? refreshChanges(paths) : refreshChanges('paths', paths));
    });
    onEvent('repository-changed', () => void followRepository());
    onEvent('engine-restarted', () => void followRepository());
    onWritten(followRepository);
    onPreferenceChange(amendKey(), () => void refreshChanges('paths'));
    // An amend lapses when HEAD moves, and with it what counts as staged.
    useRefs.subscribe((now, before) => {
      const wasAmending = getPreference(amendKey(), '') === before.head.id;
      if (wasAmending && now.head.id !== before.head.id) void refreshChanges('paths');
    });
    useApp.subscribe((now, before) => {
      if (now.viewId === before.viewId) return;
      void reloadDiff();
      if (!isShown()) return;
      lookIfUnseen();
      void refreshSetup();
    });
    useChanges.subscribe(() => {
      void reloadDiff();
      actionsMayHaveChanged();
    });
    useShownDiff.subscribe(actionsMayHaveChanged);
    setTimeout(lookIfUnseen, latestFirstLookMilliseconds);
  },
} satisfies Feature;
