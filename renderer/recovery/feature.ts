import { History, LifeBuoy } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { hasCommits } from '../refs/store';
import { showRecovery, useRecovery, viewId } from './store';

const RecoveryView = lazy(() => import('./recovery-view'));

export default {
  views: [
    {
      id: viewId,
      title: 'Recovery',
      icon: LifeBuoy,
      order: 8,
      Content: () => createElement(Suspense, null, createElement(RecoveryView)),
      useBadge: () => useRecovery(({ source }) => (source === null ? 'hidden' : 0)),
    },
  ],
  actions: [
    defineAction({
      id: 'recovery.show',
      title: 'Recover Lost Commits',
      icon: LifeBuoy,
      menu: 'repository',
      group: '8-health',
      run: () => showRecovery(),
    }),
    defineAction({
      id: 'recovery.reflog',
      title: 'Show the Reflog',
      icon: History,
      menu: 'repository',
      group: '8-health',
      when: hasCommits,
      run: () => showRecovery('HEAD'),
    }),
    defineAction({
      id: 'ref.yesterday',
      on: 'ref',
      title: 'Where Was This Branch Yesterday?',
      icon: History,
      group: '7-look',
      when: ({ kind }) => kind !== 'tag',
      run: ({ name }) => showRecovery(name, 'yesterday'),
    }),
  ],
} satisfies Feature;
