import { Boxes, ListTree } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { inspect, useInspector } from './store';

const InspectorView = lazy(() => import('./inspector-view'));
const looking = { icon: Boxes, group: '7-look', titleFor: () => 'Inspect Object' };

export default {
  views: [
    {
      id: 'objects',
      title: 'Objects',
      icon: Boxes,
      order: 5,
      Content: () => createElement(Suspense, null, createElement(InspectorView)),
      useBadge: () => useInspector(({ at }) => (at < 0 ? 'hidden' : 0)),
    },
  ],
  actions: [
    defineAction({
      id: 'objects.open',
      title: 'Inspect Objects',
      icon: Boxes,
      menu: 'repository',
      group: '7-look',
      run: () => inspect({ revision: 'HEAD' }),
    }),
    defineAction({
      id: 'objects.index',
      title: 'Inspect the Index',
      icon: ListTree,
      menu: 'repository',
      group: '7-look',
      run: () => inspect({ index: 'all' }),
    }),
    defineAction({
      ...looking,
      id: 'commit.inspect',
      on: 'commit',
      title: 'Inspect This Commit’s Object',
      run: ({ id }) => inspect({ revision: id }),
    }),
    defineAction({
      ...looking,
      id: 'ref.inspect',
      on: 'ref',
      title: 'Inspect This Tag’s Object',
      when: ({ kind }) => kind === 'tag',
      run: ({ name }) => inspect({ revision: name }),
    }),
    defineAction({
      ...looking,
      id: 'file.inspect',
      on: 'file',
      title: 'Inspect This File’s Object',
      when: ({ commit, status }) => !!commit && status !== 'D',
      run: ({ commit, path }) => inspect({ revision: `${commit}:${path}` }),
    }),
  ],
} satisfies Feature;
