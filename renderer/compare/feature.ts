import { GitCompareArrows, ScrollText } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { hasCommits, useRefs } from '../refs/store';
import { compare, currentSide, sideOf, useComparison } from './store';

const CompareView = lazy(() => import('./compare-view'));
const isCurrent = (name: string) => name === useRefs.getState().head.branch;

export default {
  views: [
    {
      id: 'compare',
      title: 'Comparison',
      icon: GitCompareArrows,
      order: 6,
      Content: () => createElement(Suspense, null, createElement(CompareView)),
      useBadge: () => useComparison(({ sides }) => (sides ? 0 : 'hidden')),
    },
  ],
  actions: [
    defineAction({
      id: 'compare.branches',
      title: 'Compare Branches…',
      icon: GitCompareArrows,
      menu: 'repository',
      group: '7-look',
      when: hasCommits,
      run: async () => (await import('./side-picker')).askToCompare(currentSide()),
    }),
    defineAction({
      id: 'ref.compare',
      on: 'ref',
      title: 'Compare with the Current Branch',
      titleFor: ({ name }) => `Compare with${isCurrent(name) ? '…' : ` ${currentSide().label}`}`,
      icon: GitCompareArrows,
      group: '7-look',
      when: ({ leadsTo }) => !leadsTo && hasCommits(),
      run: async (ref) =>
        isCurrent(ref.name)
          ? (await import('./side-picker')).askToCompare(sideOf(ref))
          : compare(currentSide(), sideOf(ref)),
    }),
    defineAction({
      id: 'compare.changelog',
      title: 'Changelog and Contributors…',
      icon: ScrollText,
      menu: 'repository',
      group: '7-look',
      when: hasCommits,
      run: async () => (await import('./changelog-dialog')).showChangelogOf(currentSide()),
    }),
    defineAction({
      id: 'ref.changelog',
      on: 'ref',
      title: 'Changelog Since the Last Tag…',
      icon: ScrollText,
      group: '7-look',
      when: ({ leadsTo }) => !leadsTo,
      run: async (ref) => (await import('./changelog-dialog')).showChangelogOf(sideOf(ref)),
    }),
  ],
} satisfies Feature;
