import { Eraser, FileX, Flame } from 'lucide-react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { hasCommits } from '../refs/store';
import { useOperation } from '../merge/store';

const dialogs = () => import('./dialogs');
const filtering = { group: '2-e-filter', menu: 'repository' } as const;

export const canFilter = () => hasCommits() && !useOperation.getState().status;

export default {
  actions: [
    defineAction({
      ...filtering,
      id: 'filter.open',
      title: 'Filter History…',
      icon: Eraser,
      when: canFilter,
      run: async () => (await dialogs()).askToFilter(),
    }),
    defineAction({
      ...filtering,
      id: 'filter.forget',
      title: 'Forget Filtered Data…',
      icon: Flame,
      when: canFilter,
      run: async () => (await dialogs()).askToForget(),
    }),
    defineAction({
      id: 'file.removeFromHistory',
      on: 'file',
      title: 'Remove from History…',
      icon: FileX,
      group: '9-filter',
      danger: true,
      when: canFilter,
      run: async ({ path }) => (await dialogs()).askToFilter({ paths: [path] }),
    }),
  ],
} satisfies Feature;
