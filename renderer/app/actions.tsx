import {
  AppWindow,
  Command,
  FolderOpen,
  FolderSearch,
  Keyboard,
  Monitor,
  Moon,
  PanelLeft,
  Sun,
  X,
} from 'lucide-react';
import { defineAction } from '../actions/action';
import { Palette } from '../actions/palette';
import { ShortcutsDialog } from '../actions/shortcuts-dialog';
import { call } from '../api/client';
import { showDialog } from '../ui/dialog';
import { focusNextPane } from '../ui/focus';
import { chooseFolder } from '../welcome/folder-picker';
import { allFeatures } from './all-features';
import { viewsOf } from './features';
import { isSidebarShown, showSidebar } from './sidebar-state';
import { showView } from './store';
import { chooseTheme, chosenTheme } from './theme';

const themes = [
  ['system', 'Theme: Follow the System', Monitor],
  ['light', 'Theme: Light', Sun],
  ['dark', 'Theme: Dark', Moon],
] as const;

export const appActions = [
  defineAction({
    id: 'app.open',
    title: 'Open Repository…',
    icon: FolderOpen,
    shortcut: 'Mod+O',
    menu: 'file',
    group: '1-open',
    anywhere: true,
    async run() {
      const path = await chooseFolder('Open a repository');
      if (path) await call('app.openRepository', { path });
    },
  }),
  defineAction({
    id: 'app.newWindow',
    title: 'New Window',
    icon: AppWindow,
    shortcut: 'Mod+Shift+N',
    menu: 'file',
    group: '1-open',
    anywhere: true,
    run: () => call('app.newWindow', {}),
  }),
  defineAction({
    id: 'app.reveal',
    title: 'Show Repository in File Manager',
    icon: FolderSearch,
    menu: 'file',
    group: '8-window',
    run: () => call('app.revealFile', { path: '' }),
  }),
  defineAction({
    id: 'app.closeWindow',
    title: 'Close Window',
    icon: X,
    shortcut: 'Mod+W',
    menu: 'file',
    group: '8-window',
    anywhere: true,
    run: () => call('app.closeWindow', {}),
  }),
  defineAction({
    id: 'app.palette',
    title: 'Command Palette…',
    icon: Command,
    shortcut: 'Mod+K',
    menu: 'view',
    group: '0-palette',
    anywhere: true,
    run: () => showDialog((close) => <Palette close={close} />),
  }),
  ...viewsOf(allFeatures).map(({ id, title, icon, order }) =>
    defineAction({
      id: `view.${id}`,
      title: `Show ${title}`,
      icon,
      shortcut: `Mod+${order}`,
      menu: 'view',
      group: '1-views',
      run: () => showView(id),
    }),
  ),
  defineAction({
    id: 'app.sidebar',
    title: 'Show Sidebar',
    icon: PanelLeft,
    shortcut: 'Mod+\\',
    menu: 'view',
    group: '2-layout',
    checked: isSidebarShown,
    run: () => showSidebar(!isSidebarShown()),
  }),
  ...([1, -1] as const).map((by) =>
    defineAction({
      id: `app.pane.${by}`,
      title: by === 1 ? 'Next Pane' : 'Previous Pane',
      shortcut: by === 1 ? 'F6' : 'Shift+F6',
      menu: 'view',
      group: '2-layout',
      anywhere: true,
      run: () => focusNextPane(by),
    }),
  ),
  ...themes.map(([theme, title, icon]) =>
    defineAction({
      id: `theme.${theme}`,
      title,
      icon,
      menu: 'view',
      group: '8-theme',
      anywhere: true,
      checked: () => chosenTheme() === theme,
      run: () => chooseTheme(theme),
    }),
  ),
  defineAction({
    id: 'app.shortcuts',
    title: 'Keyboard Shortcuts',
    icon: Keyboard,
    shortcut: '?',
    menu: 'help',
    group: '9-help',
    anywhere: true,
    run: () => showDialog((close) => <ShortcutsDialog close={close} />),
  }),
];
