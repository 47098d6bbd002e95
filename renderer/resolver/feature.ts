import { GitMergeConflict } from 'lucide-react';
import { createElement, useEffect, type ComponentType } from 'react';
import { create } from 'zustand';
import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { showView, useApp } from '../app/store';
import { onWritten } from '../operations/written';
import { reportFailure } from '../ui/toasts';
import { resolverActions } from './actions';
import { refreshConflicts, unresolved, useConflicts } from './store';

type Parts = Record<'ResolverView' | 'ConflictList', ComponentType>;

const useParts = create<Partial<Parts>>(() => ({}));

/** The editor is large, and most launches never meet a conflict. */
function loadView(): void {
  import('./resolver-view').then(
    ({ ResolverView, ConflictList }) => useParts.setState({ ResolverView, ConflictList }),
    reportFailure,
  );
}

/** Not `React.lazy`, which holds back even code that is loaded already. */
function lazyPart(name: keyof Parts): ComponentType {
  return function LazyPart() {
    const Part = useParts((parts) => parts[name]);
    useEffect(loadView, []);
    return Part ? createElement(Part) : null;
  };
}

function useBadge(): number | 'hidden' {
  const isShown = useApp((state) => state.viewId === 'resolver');
  return useConflicts(
    ({ files, isInProgress }) =>
      unresolved(files).length || (isInProgress || isShown ? 0 : 'hidden'),
  );
}

export default {
  start() {
    useConflicts.subscribe(({ files, isInProgress }, earlier) => {
      const isOver = earlier.files.length > 0 && files.length === 0 && !isInProgress;
      if (isOver && useApp.getState().viewId === 'resolver') showView('history');
      if (unresolved(files).length > 0) loadView();
      actionsMayHaveChanged();
    });
    onWritten(refreshConflicts);
    onEvent('repository-changed', () => void refreshConflicts());
    onEvent('engine-restarted', () => void refreshConflicts());
    void refreshConflicts();
  },
  actions: resolverActions,
  views: [
    {
      id: 'resolver',
      title: 'Conflicts',
      icon: GitMergeConflict,
      order: 3,
      Content: lazyPart('ResolverView'),
      Sidebar: lazyPart('ConflictList'),
      useBadge,
    },
  ],
} satisfies Feature;
