import { FolderPlus, Settings, ZoomIn, ZoomOut } from 'lucide-react';
import { defineAction, type Action } from '../actions/action';
import { setPreference } from '../api/preferences';
import { showDialog } from '../ui/dialog';
import { NewRepositoryDialog } from '../welcome/new-repository-dialog';
import { refreshConfig } from './config';
import { canZoom, stepOn, zoom } from './text-size';

const zooming = { menu: 'view', group: '9-zoom', anywhere: true } as const;

const zoomActions: Action[] = [
  {
    ...zooming,
    id: 'zoom.in',
    title: 'Zoom In',
    icon: ZoomIn,
    shortcut: 'Mod+=',
    run: () => stepOn(zoom, 1),
  },
  {
    ...zooming,
    id: 'zoom.out',
    title: 'Zoom Out',
    icon: ZoomOut,
    shortcut: 'Mod+-',
    run: () => stepOn(zoom, -1),
  },
  {
    ...zooming,
    id: 'zoom.reset',
    title: 'Actual Size',
    shortcut: 'Mod+0',
    run: () => setPreference(zoom.preference, undefined),
  },
];

export const settingsActions = [
  defineAction({
    id: 'app.newRepository',
    title: 'New Repository…',
    icon: FolderPlus,
    shortcut: 'Mod+N',
    menu: 'file',
    group: '1-open',
    anywhere: true,
    async run() {
      await refreshConfig();
      await showDialog((close) => <NewRepositoryDialog close={close} />);
    },
  }),
  defineAction({
    id: 'app.settings',
    title: 'Settings…',
    icon: Settings,
    shortcut: 'Mod+,',
    menu: 'file',
    group: '7-settings',
    anywhere: true,
    async run() {
      const [{ SettingsDialog }] = await Promise.all([
        import('./settings-dialog'),
        refreshConfig(),
      ]);
      await showDialog((close) => <SettingsDialog close={close} />);
    },
  }),
  ...(canZoom ? zoomActions : []),
];
