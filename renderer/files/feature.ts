import { ArrowLeft, ArrowRight, Download, FileSearch, FileText, FolderTree } from 'lucide-react';
import { LocateFixed, ScanText, TextSearch, UserRoundSearch } from 'lucide-react';
import { createElement, lazy, Suspense, type ComponentType } from 'react';
import type { OpenedRepository } from '../../core/service/contract/app';
import { defineAction } from '../actions/action';
import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { useApp } from '../app/store';
import { mouseButtons } from '../ui/shortcut';
import { reportFailure } from '../ui/toasts';
import { blameActions } from './blame/actions';
import { goTo, isShown, openPanel, retrace, setBlame, useFiles, viewId } from './store';

const commands = () => import('./commands');

function whenShown(load: () => Promise<{ default: ComponentType }>): ComponentType {
  const Loaded = lazy(load);
  return () => createElement(Suspense, null, createElement(Loaded));
}

function trailAction(direction: 'back' | 'forward') {
  const isBack = direction === 'back';
  return defineAction({
    id: `files.${direction}`,
    title: isBack ? 'Back in Files' : 'Forward in Files',
    icon: isBack ? ArrowLeft : ArrowRight,
    shortcut: isBack ? 'Alt+Left' : 'Alt+Right',
    group: '1-files-trail',
    when: () => isShown() && useFiles.getState()[direction].length > 0,
    run: () => retrace(direction),
  });
}

const actions = [
  trailAction('back'),
  trailAction('forward'),
  defineAction({
    id: 'files.goToFile',
    title: 'Go to File…',
    icon: FileSearch,
    shortcut: 'Mod+P',
    menu: 'go',
    group: '3-files',
    run: () => openPanel('tree'),
  }),
  defineAction({
    id: 'files.search',
    title: 'Search in Files…',
    icon: TextSearch,
    shortcut: 'Mod+Alt+F',
    menu: 'edit',
    group: '4-find',
    run: () => openPanel('search'),
  }),
  defineAction({
    id: 'files.toggleBlame',
    title: 'Show Blame',
    shortcut: 'B',
    menu: 'view',
    group: '3-files',
    when: () => isShown() && useFiles.getState().place.path !== null,
    checked: () => useFiles.getState().place.isBlame,
    run: () => setBlame(!useFiles.getState().place.isBlame),
  }),
  defineAction({
    id: 'commit.browse',
    on: 'commit',
    title: 'Browse Files at This Commit',
    icon: FolderTree,
    group: '7-look',
    run: ({ id }) => goTo({ commit: id, path: null }),
  }),
  defineAction({
    id: 'file.view',
    on: 'file',
    title: 'View File',
    icon: FileText,
    group: '7-look',
    when: () => !isShown() || useFiles.getState().place.traced !== undefined,
    run: async (file) => (await commands()).viewFile(file, false),
  }),
  defineAction({
    id: 'file.blame',
    on: 'file',
    title: 'Blame',
    icon: UserRoundSearch,
    group: '7-look',
    run: async (file) => (await commands()).viewFile(file, true),
  }),
  defineAction({
    id: 'file.save',
    on: 'file',
    title: 'Save a Copy As…',
    icon: Download,
    group: '7-look',
    run: async (file) => (await commands()).saveCopy(file),
  }),
  defineAction({
    id: 'line.origin',
    on: 'line',
    title: 'Where Did This Line Come From?',
    icon: LocateFixed,
    shortcut: 'O',
    menu: 'go',
    group: '5-lines',
    run: async (lines) => (await commands()).showOrigin(lines),
  }),
  defineAction({
    id: 'lines.history',
    on: 'lines',
    title: 'Show History of These Lines',
    icon: ScanText,
    shortcut: 'L',
    menu: 'go',
    group: '5-lines',
    run: (traced) => goTo({ commit: traced.commit, path: traced.path, traced }),
  }),
];

function followLaunch(repository: OpenedRepository | null): void {
  const wanted = repository?.blame;
  if (wanted)
    commands()
      .then((it) => it.openBlame(wanted))
      .catch(reportFailure);
}

export default {
  views: [
    {
      id: viewId,
      title: 'Files',
      icon: FolderTree,
      order: 4,
      Content: whenShown(() => import('./files-view')),
      Sidebar: whenShown(() => import('./sidebar')),
    },
  ],
  actions: [...actions, ...blameActions],
  start() {
    useFiles.subscribe(actionsMayHaveChanged);
    onEvent('repository-opened', followLaunch);
    followLaunch(useApp.getState().repository);
    const onMouseUp = (event: MouseEvent) => {
      const direction = mouseButtons[event.button];
      if (!direction || !isShown()) return;
      // The history has a trail of its own.
      event.stopImmediatePropagation();
      retrace(direction);
    };
    window.addEventListener('mouseup', onMouseUp, { capture: true });
  },
} satisfies Feature;
