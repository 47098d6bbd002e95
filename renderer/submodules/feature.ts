import { AppWindow, Boxes, CloudDownload, Link2, Plug, Plus, RefreshCw } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import { defineAction } from '../actions/action';
import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { call, onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { useChanges } from '../changes/store';
import { onWritten } from '../operations/written';
import { useActiveLine } from '../refs/ref-list';
import { hasFiles } from '../refs/store';
import { submoduleKey, useSubmodules } from '../refs/submodules';
import { refreshSubmodules } from './refresh';

const Banners = lazy(() => import('./banners'));
const commands = () => import('./commands');
const listed = () => useSubmodules.getState().submodules;
const forAll = { menu: 'repository', group: '6-x-submodules' } as const;
const forOne = { on: 'submodule', group: '6-x-submodule' } as const;

/** The status has looked inside each submodule already. */
function followStatus({ files }: ReturnType<typeof useChanges.getState>): void {
  const dirty = files.unstaged.filter(({ isDirty }) => isDirty).map(({ path }) => path);
  const known = useSubmodules.getState();
  if (dirty.join('\0') !== known.dirty.join('\0')) useSubmodules.setState({ dirty });
}

export default {
  Banner() {
    const hasNews = useSubmodules(
      ({ leftBehind, lfs, failure }) =>
        leftBehind.length > 0 || !!failure || (lfs ?? 'ready') !== 'ready',
    );
    return hasNews ? createElement(Suspense, null, createElement(Banners)) : null;
  },
  start() {
    const isActive = ({ path }: { path: string }) =>
      submoduleKey(path) === useActiveLine.getState().key;
    provideTarget('submodule', () => listed().find(isActive) ?? null);
    useSubmodules.subscribe(actionsMayHaveChanged);
    useChanges.subscribe((now, before) => now.files !== before.files && followStatus(now));
    followStatus(useChanges.getState());
    onEvent('repository-changed', () => void refreshSubmodules());
    onEvent('worktree-changed', ({ paths }) => {
      const roots = ['.gitmodules', '.gitattributes', ...listed().map(({ path }) => path)];
      const matters = (path: string) => roots.some((root) => `${path}/`.startsWith(`${root}/`));
      if (paths === 'everything' || paths.some(matters)) void refreshSubmodules();
    });
    onWritten(refreshSubmodules);
    void refreshSubmodules();
  },
  actions: [
    defineAction({
      ...forAll,
      id: 'submodule.add',
      title: 'Add Submodule…',
      icon: Plus,
      when: hasFiles,
      run: async () => (await import('./add-dialog')).askToAdd(),
    }),
    defineAction({
      ...forAll,
      id: 'submodule.updateAll',
      title: 'Update All Submodules',
      icon: RefreshCw,
      when: () => listed().length > 0,
      run: async () => (await commands()).update([]),
    }),
    defineAction({
      ...forAll,
      id: 'submodule.fetchAll',
      title: 'Fetch All Submodules',
      icon: CloudDownload,
      when: () => listed().some(({ folder }) => folder),
      run: async () => (await commands()).fetchAll(),
    }),
    defineAction({
      ...forAll,
      id: 'submodule.syncAll',
      title: 'Sync All Submodule URLs',
      icon: Link2,
      when: () => listed().some(({ isActive }) => isActive),
      run: async () => (await commands()).sync([]),
    }),
    defineAction({
      ...forOne,
      id: 'submodule.open',
      title: 'Open Submodule',
      icon: AppWindow,
      when: ({ folder }) => folder !== null,
      run: ({ folder }) => call('app.openRepository', { path: folder! }),
    }),
    defineAction({
      ...forOne,
      id: 'submodule.update',
      title: 'Update Submodule',
      icon: RefreshCw,
      when: ({ standing }) => standing.kind !== 'conflicted',
      run: async ({ path }) => (await commands()).update([path]),
    }),
    defineAction({
      ...forOne,
      id: 'submodule.updateToRemote',
      title: 'Move Submodule to Its Remote’s Latest',
      icon: Boxes,
      when: ({ standing }) => standing.kind !== 'conflicted',
      run: async ({ path }) => (await commands()).update([path], { remote: true }),
    }),
    defineAction({
      ...forOne,
      id: 'submodule.init',
      title: 'Initialize Submodule',
      icon: Plug,
      when: ({ isActive }) => !isActive,
      run: async ({ path }) => (await commands()).init([path]),
    }),
    defineAction({
      ...forOne,
      id: 'submodule.sync',
      title: 'Sync Submodule URL',
      icon: Link2,
      when: ({ isActive }) => isActive,
      run: async ({ path }) => (await commands()).sync([path]),
    }),
  ],
} satisfies Feature;
