import {
  ArrowDownToLine,
  ArrowUpFromLine,
  CloudDownload,
  FastForward,
  History,
  Pencil,
  Plus,
  RefreshCw,
  Server,
  Trash2,
} from 'lucide-react';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { defineAction, type Targets } from '../actions/action';
import { getPreference, onPreferenceChange } from '../api/preferences';
import type { Feature } from '../app/feature';
import { useRefs } from '../refs/store';
import { fetchIntervalPreference } from './preferences';

const fetching = () => import('./fetching');
const fetchDialog = () => import('./fetch-dialog');
const pullDialog = () => import('./pull-dialog');
const pushDialog = () => import('./push-dialog');
const editing = () => import('./remote-dialogs');

const refs = useRefs.getState;
const hasRemote = () => refs().remotes.length > 0;
const canPull = () => !refs().isBare;
const canPush = () => refs().head.id !== null || refs().refs.length > 0;
const remoteAt = ({ prefix }: Targets['refFolder']) => prefix.slice('refs/remotes/'.length, -1);
const upstreamOf = ({ upstream = '' }: RefSummary) => upstream.replace('refs/remotes/', '');

function distance(way: 'ahead' | 'behind', branch = refs().head.branch): number {
  const tracking = branch === null ? undefined : refs().tracking[branch];
  return typeof tracking === 'object' ? tracking[way] : 0;
}

/** With no remote yet, the way to fetch, pull or push is to add one. */
function onceThereIsARemote(run: () => Promise<unknown>) {
  return async () => (hasRemote() ? run() : (await editing()).askToEditRemote());
}

const inMenu = { menu: 'repository', group: '1-remotes' } as const;
const onRef = { on: 'ref', group: '2-e-remotes' } as const;
const onRemote = {
  on: 'refFolder',
  group: '2-e-remotes',
  when: (folder: Targets['refFolder']) =>
    folder.prefix.startsWith('refs/remotes/') && refs().remotes.includes(remoteAt(folder)),
} as const;

export default {
  start() {
    const follow = async (isLaunch: boolean) => (await import('./background')).reschedule(isLaunch);
    onPreferenceChange(fetchIntervalPreference, () => void follow(false));
    if (getPreference(fetchIntervalPreference, 0) > 0) void follow(true);
  },
  actions: [
    defineAction({
      id: 'app.clone',
      title: 'Clone Repository…',
      icon: CloudDownload,
      shortcut: 'Mod+Shift+O',
      menu: 'file',
      group: '1-open',
      anywhere: true,
      run: async () => (await import('./clone-dialog')).askToClone(),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.fetch',
      title: 'Fetch',
      icon: RefreshCw,
      shortcut: 'Mod+Shift+E',
      toolbar: { order: 10, label: 'Fetch' },
      run: onceThereIsARemote(async () => (await fetching()).fetchFrom('all')),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.pull',
      title: 'Pull',
      icon: ArrowDownToLine,
      shortcut: 'Mod+Shift+L',
      toolbar: { order: 11, label: 'Pull', count: () => distance('behind') },
      when: canPull,
      run: onceThereIsARemote(async () => (await pullDialog()).pullUpstream()),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.push',
      title: 'Push…',
      icon: ArrowUpFromLine,
      shortcut: 'Mod+Shift+P',
      toolbar: { order: 12, label: 'Push', count: () => distance('ahead') },
      when: canPush,
      run: onceThereIsARemote(async () => (await pushDialog()).askToPush()),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.fetchWithOptions',
      title: 'Fetch with Options…',
      icon: RefreshCw,
      when: hasRemote,
      run: async () => (await fetchDialog()).askToFetch(),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.pullWithOptions',
      title: 'Pull with Options…',
      icon: ArrowDownToLine,
      when: () => hasRemote() && canPull(),
      run: async () => (await pullDialog()).askToPull(),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.deepen',
      title: 'Fetch Older History…',
      icon: History,
      when: () => hasRemote() && refs().isShallow,
      run: async () => (await fetchDialog()).askToFetch({ history: 'all' }),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.add',
      title: 'Add Remote…',
      icon: Plus,
      run: async () => (await editing()).askToEditRemote(),
    }),
    defineAction({
      ...inMenu,
      id: 'remote.manage',
      title: 'Manage Remotes…',
      icon: Server,
      run: async () => (await editing()).showRemotes(),
    }),

    defineAction({
      ...onRef,
      id: 'ref.pull',
      title: 'Pull This Branch…',
      titleFor: ({ shortName }) => `Pull ${displayName(shortName)}…`,
      icon: ArrowDownToLine,
      when: ({ kind, name, upstream }) =>
        hasRemote() &&
        canPull() &&
        (kind === 'remote' || (name === refs().head.branch && !!upstream)),
      run: async ({ name, upstream }) => (await pullDialog()).askToPull(upstream ?? name),
    }),
    defineAction({
      ...onRef,
      id: 'ref.fastForward',
      title: 'Fast-Forward This Branch from Its Remote',
      titleFor: (ref) => `Fetch and Fast-Forward to ${displayName(upstreamOf(ref))}`,
      icon: FastForward,
      when: ({ name, upstream }) =>
        name !== refs().head.branch && !!upstream?.startsWith('refs/remotes/'),
      run: async (ref) => (await fetching()).fastForward(ref),
    }),
    defineAction({
      ...onRef,
      id: 'ref.push',
      title: 'Push This Branch or Tag…',
      titleFor: ({ kind, shortName, upstream }) =>
        `${kind === 'branch' && !upstream ? 'Publish' : 'Push'} ${displayName(shortName)}…`,
      icon: ArrowUpFromLine,
      when: ({ kind }) => kind !== 'remote' && hasRemote(),
      run: async ({ name }) => (await pushDialog()).askToPush({ what: name }),
    }),
    defineAction({
      id: 'ref.deleteOnRemote',
      on: 'ref',
      title: 'Delete This Branch or Tag on the Remote…',
      titleFor: () => 'Delete on the Remote…',
      icon: Trash2,
      danger: true,
      menu: 'repository',
      group: '6-ref-edit',
      when: ({ kind }) => kind !== 'branch' && hasRemote(),
      run: async (ref) => (await import('./delete-dialog')).askToDeleteOnRemote(ref),
    }),

    defineAction({
      ...onRemote,
      id: 'refFolder.fetch',
      title: 'Fetch This Remote',
      titleFor: (folder) => `Fetch ${displayName(remoteAt(folder))}`,
      icon: RefreshCw,
      run: async (folder) => (await fetching()).fetchFrom([remoteAt(folder)]),
    }),
    defineAction({
      ...onRemote,
      id: 'refFolder.prune',
      title: 'Fetch and Prune This Remote',
      titleFor: () => 'Fetch and Prune',
      icon: RefreshCw,
      run: async (folder) => (await fetching()).fetchFrom([remoteAt(folder)], { prune: true }),
    }),
    defineAction({
      ...onRemote,
      id: 'refFolder.push',
      title: 'Push to This Remote…',
      titleFor: (folder) => `Push to ${displayName(remoteAt(folder))}…`,
      icon: ArrowUpFromLine,
      when: (folder) => onRemote.when(folder) && canPush(),
      run: async (folder) => (await pushDialog()).askToPush({ remote: remoteAt(folder) }),
    }),
    defineAction({
      ...onRemote,
      id: 'refFolder.editRemote',
      title: 'Edit or Rename This Remote…',
      titleFor: () => 'Edit or Rename…',
      icon: Pencil,
      group: '6-ref-edit',
      run: async (folder) => (await editing()).askToEditRemote(remoteAt(folder)),
    }),
    defineAction({
      ...onRemote,
      id: 'refFolder.removeRemote',
      title: 'Remove This Remote',
      titleFor: (folder) => `Remove ${displayName(remoteAt(folder))}`,
      icon: Trash2,
      danger: true,
      group: '6-ref-edit',
      run: async (folder) => (await editing()).removeRemote(remoteAt(folder)),
    }),
  ],
} satisfies Feature;
