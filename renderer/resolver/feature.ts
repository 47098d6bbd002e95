import { GitMergeConflict } from 'lucide-react';
import { createElement, lazy, Suspense, type ComponentType } from 'react';
import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { showView, useApp } from '../app/store';
import { onWritten } from '../operations/written';
import { resolverActions } from './actions';
import { refreshConflicts, unresolved, useConflicts } from './store';

/** The editor is large, and most launches never meet a conflict. */
const loadView = () => import('./resolver-view');

function lazyPart(name: 'ResolverView' | 'FileList'): ComponentType {
  const Part = lazy(async () => ({ default: (await loadView())[name] }));
  return () => createElement(Suspense, null, createElement(Part));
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
      if (unresolved(files).length > 0) void loadView();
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
      Sidebar: lazyPart('FileList'),
      useBadge,
    },
  ],
} satisfies Feature;
