import { HeartPulse, Sparkles } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { showHealth, useHealth, viewId } from './store';

const HealthView = lazy(() => import('./health-view'));

export default {
  views: [
    {
      id: viewId,
      title: 'Health',
      icon: HeartPulse,
      order: 9,
      Content: () => createElement(Suspense, null, createElement(HealthView)),
      useBadge: () =>
        useHealth(({ isOpen, report }) =>
          isOpen ? (report.answer?.lostIds.length ?? 0) : 'hidden',
        ),
    },
  ],
  actions: [
    defineAction({
      id: 'health.show',
      title: 'Check Health and Size',
      icon: HeartPulse,
      menu: 'repository',
      group: '8-health',
      async run() {
        showHealth();
        await (await import('./work')).examine();
      },
    }),
    defineAction({
      id: 'health.optimise',
      title: 'Optimise…',
      icon: Sparkles,
      menu: 'repository',
      group: '8-health',
      when: () => !useHealth.getState().upkeep.progress,
      run: async () => (await import('./optimise-dialog')).askToOptimise(),
    }),
  ],
} satisfies Feature;
