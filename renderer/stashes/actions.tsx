import { Archive, ArchiveRestore, GitBranchPlus, PackageOpen, Trash2 } from 'lucide-react';
import type { StashSummary } from '../../core/service/contract/refs';
import { defineAction } from '../actions/action';
import { useHistory } from '../history/store';
import { goToCommit } from '../history/navigation';
import { useApp } from '../app/store';
import { perform } from '../operations/perform';
import { hasCommits, hasFiles, useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { showStashConflicts } from './conflicts';
import { StashBranchDialog, StashDialog } from './dialogs';

const canStash = () => hasFiles() && hasCommits();

/** A stash that is gone would stay on show as a stray merge commit. */
function leaveIfGone(id: string): void {
  const { stashes, head } = useRefs.getState();
  const isShown =
    useApp.getState().viewId === 'history' && useHistory.getState().selection?.id === id;
  if (isShown && head.id && !stashes.some((stash) => stash.id === id))
    void goToCommit(head.id, { leavesTrail: false });
}

async function apply({ id, position }: StashSummary, drop: boolean): Promise<void> {
  const done = (conflicts: string[]) =>
    drop && conflicts.length === 0 ? 'Applied the stash and dropped it' : 'Applied the stash';
  showStashConflicts(
    await perform('stash.apply', { id, position, drop }, { label: 'Applying a stash', done }),
  );
  leaveIfGone(id);
}

const inMenu = { menu: 'repository', group: '4-stash' } as const;

export const stashActions = [
  defineAction({
    ...inMenu,
    id: 'stash.push',
    title: 'Stash Changes…',
    icon: Archive,
    shortcut: 'Mod+Shift+S',
    toolbar: { order: 24, label: 'Stash' },
    when: canStash,
    run: () => showDialog((close) => <StashDialog close={close} />),
  }),
  defineAction({
    id: 'stash.pushSelected',
    on: 'change',
    title: 'Stash Selected Files…',
    titleFor: ({ files }) =>
      files.length === 1 ? 'Stash This File…' : `Stash ${countOf(files.length, 'File')}…`,
    icon: Archive,
    group: '3-changes-files',
    when: ({ section }) => canStash() && section !== 'conflicted',
    run: ({ files }) => showDialog((close) => <StashDialog chosen={files} close={close} />),
  }),
  defineAction({
    ...inMenu,
    id: 'stash.popLatest',
    title: 'Pop the Latest Stash',
    icon: ArchiveRestore,
    when: () => hasFiles() && useRefs.getState().stashes.length > 0,
    run: () => apply(useRefs.getState().stashes[0], true),
  }),
  defineAction({
    ...inMenu,
    id: 'stash.pop',
    on: 'stash',
    title: 'Pop Stash: Apply and Drop',
    icon: ArchiveRestore,
    when: hasFiles,
    run: (stash) => apply(stash, true),
  }),
  defineAction({
    ...inMenu,
    id: 'stash.apply',
    on: 'stash',
    title: 'Apply Stash and Keep It',
    icon: PackageOpen,
    when: hasFiles,
    run: (stash) => apply(stash, false),
  }),
  defineAction({
    ...inMenu,
    id: 'stash.branch',
    on: 'stash',
    title: 'New Branch from Stash…',
    icon: GitBranchPlus,
    when: hasFiles,
    run: (stash) =>
      showDialog((close) => <StashBranchDialog {...{ stash, close }} />).then(() =>
        leaveIfGone(stash.id),
      ),
  }),
  defineAction({
    ...inMenu,
    id: 'stash.drop',
    on: 'stash',
    title: 'Drop Stash',
    icon: Trash2,
    danger: true,
    async run({ id, position }) {
      await perform(
        'stash.drop',
        { id, position },
        { label: 'Dropping a stash', done: 'Dropped the stash' },
      );
      leaveIfGone(id);
    },
  }),
];
