import { Copy, Eye, EyeOff, Focus, ListFilter } from 'lucide-react';
import { decodeName } from '../../core/service/model/text';
import { defineAction, type Action, type Targets } from '../actions/action';
import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { showSidebar } from '../app/sidebar-state';
import { copyText } from '../ui/clipboard';
import { useActiveLine } from './ref-list';
import { refreshRefs, useRefs } from './store';
import { isHidden, showAllRefs, toggleHidden, toggleSolo, useVisibility } from './visibility';

declare module '../actions/action' {
  interface Targets {
    /** A section or folder of the sidebar, as the start of its refs' names. */
    refFolder: { prefix: string };
  }
}

function visibilityActions<Kind extends 'ref' | 'refFolder'>(
  on: Kind,
  noun: string,
  nameOf: (target: Targets[Kind]) => string,
): Action[] {
  return [
    defineAction({
      id: `${on}.solo`,
      on,
      title: `Show Only This ${noun}`,
      icon: Focus,
      group: '7-visibility',
      checked: (target) => useVisibility.getState().solo.includes(nameOf(target)),
      run: (target) => toggleSolo(nameOf(target)),
    }),
    defineAction({
      id: `${on}.hide`,
      on,
      title: 'Hide from Graph',
      icon: EyeOff,
      group: '7-visibility',
      when: (target) => nameOf(target) !== useRefs.getState().head.branch,
      checked: (target) => isHidden(nameOf(target)),
      run: (target) => toggleHidden(nameOf(target)),
    }),
  ];
}

export default {
  start() {
    const activeKey = () => useActiveLine.getState().key;
    provideTarget(
      'ref',
      () => useRefs.getState().refs.find(({ name }) => name === activeKey()) ?? null,
    );
    provideTarget(
      'stash',
      () =>
        useRefs.getState().stashes.find(({ position }) => `stash@{${position}}` === activeKey()) ??
        null,
    );
    for (const store of [useRefs, useVisibility, useActiveLine])
      store.subscribe(actionsMayHaveChanged);
    onEvent('repository-changed', () => void refreshRefs());
    onEvent('engine-restarted', () => void refreshRefs());
    void refreshRefs();
  },
  actions: [
    ...visibilityActions('ref', 'Ref', ({ name }) => name),
    ...visibilityActions('refFolder', 'Folder', ({ prefix }) => prefix),
    defineAction({
      id: 'ref.copyName',
      on: 'ref',
      title: 'Copy Name',
      icon: Copy,
      group: '8-copy',
      run: ({ shortName }) => copyText(decodeName(shortName), 'the name'),
    }),
    defineAction({
      id: 'refs.showAll',
      title: 'Show All Branches and Tags',
      icon: Eye,
      menu: 'view',
      group: '3-range',
      when: () => Object.values(useVisibility.getState()).some((choice) => choice.length > 0),
      run: showAllRefs,
    }),
    defineAction({
      id: 'refs.filter',
      title: 'Filter Branches and Tags',
      icon: ListFilter,
      shortcut: 'Mod+Shift+F',
      menu: 'go',
      group: '3-focus',
      run() {
        showSidebar(true);
        requestAnimationFrame(() => document.getElementById('ref-filter')?.focus());
      },
    }),
  ],
} satisfies Feature;
