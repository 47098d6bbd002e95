import { Table2 } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { openRefTable, useRefTable } from './store';

const RefTableView = lazy(() => import('./ref-table-view'));
const kindOf = (prefix: string) =>
  prefix.startsWith('refs/tags') ? 'tag' : prefix.startsWith('refs/remotes') ? 'remote' : 'branch';

export default {
  views: [
    {
      id: 'ref-table',
      title: 'Branches and Tags',
      icon: Table2,
      order: 7,
      Content: () => createElement(Suspense, null, createElement(RefTableView)),
      useBadge: () => useRefTable(({ isOpen }) => (isOpen ? 0 : 'hidden')),
    },
  ],
  actions: [
    defineAction({
      id: 'refTable.open',
      title: 'Manage Branches and Tags',
      icon: Table2,
      menu: 'repository',
      group: '7-look',
      run: () => openRefTable(),
    }),
    defineAction({
      id: 'refFolder.table',
      on: 'refFolder',
      title: 'Manage These in a Table',
      icon: Table2,
      group: '7-look',
      run: ({ prefix }) =>
        openRefTable({ kind: kindOf(prefix), filter: prefix.replace(/^refs\/\w+\/?/, '') }),
    }),
  ],
} satisfies Feature;
