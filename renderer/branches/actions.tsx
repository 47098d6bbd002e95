import {
  ArrowRightLeft,
  FileClock,
  GitBranchPlus,
  GitCommitHorizontal,
  Link,
  Pencil,
  RotateCcw,
  Tag,
  Trash2,
} from 'lucide-react';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { defineAction, type Action } from '../actions/action';
import { call } from '../api/client';
import { perform } from '../operations/perform';
import { hasCommits, hasFiles, isStash, useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { currentBranchName, deleteBranch, RenameDialog } from './branch-dialogs';
import { askForBranch, localNameOf } from './create-dialog';
import { headPlace, type Place } from './parts';
import { restoreFile, RestorePicker, SwitchPicker, UpstreamPicker } from './pickers';
import { askToReset } from './reset-dialog';
import { canSwitchTo, localBranchFor, switchToRef } from './switch-to-ref';
import { switchTo } from './switching';
import { TagDialog } from './tag-dialog';

const isCurrent = ({ name }: RefSummary) => name === useRefs.getState().head.branch;
const askForTag = (place: Place) => showDialog((close) => <TagDialog {...{ place, close }} />);

interface PlaceAction extends Pick<Action, 'title' | 'icon' | 'group'> {
  titleFor?: () => string;
  when?: (place: Place) => boolean;
  run: (place: Place) => unknown;
}

/** One action on a commit, and its twin on a ref, which says so in the palette. */
function onPlaces(name: string, { when = () => true, run, ...looks }: PlaceAction): Action[] {
  return [
    defineAction({
      ...looks,
      id: `commit.${name}`,
      on: 'commit',
      menu: 'repository',
      when: ({ id }) => !isStash(id) && when({ id }),
      run: ({ id }) => run({ id }),
    }),
    defineAction({
      ...looks,
      id: `ref.${name}`,
      on: 'ref',
      titleFor: ({ shortName }) =>
        (looks.titleFor?.() ?? looks.title).replace(
          /Here|This Commit/,
          (word) => (word === 'Here' ? 'at ' : '') + displayName(shortName),
        ),
      when: (ref) => !ref.leadsTo && when({ id: ref.id, ref }),
      run: (ref) => run({ id: ref.id, ref }),
    }),
  ];
}

/** Local branches come first. A remote one counts only if switching to it would arrive here. */
function branchAt(id: string): RefSummary | undefined {
  return useRefs
    .getState()
    .refs.find(
      (ref) => ref.id === id && canSwitchTo(ref) && (localBranchFor(ref)?.id ?? id) === id,
    );
}

function switchTitle(ref: RefSummary): string {
  const name = displayName(ref.kind === 'branch' ? ref.shortName : localNameOf(ref));
  return `${localBranchFor(ref) ? 'Switch' : 'Track and Switch'} to ${name}`;
}

const switching = { group: '2-a-switch', menu: 'repository' } as const;
const making = { group: '2-b-make', menu: 'repository' } as const;
const editing = { on: 'ref', group: '6-ref-edit', menu: 'repository' } as const;
const restoring = { on: 'file', icon: FileClock, group: '2-restore' } as const;

export const branchActions = [
  defineAction({
    ...switching,
    id: 'branch.pick',
    title: 'Switch Branch…',
    icon: ArrowRightLeft,
    shortcut: 'Mod+B',
    when: hasFiles,
    async run() {
      const recent = await call('branch.recent', {});
      await showDialog((close) => <SwitchPicker {...{ recent, close }} />);
    },
  }),
  defineAction({
    ...switching,
    id: 'ref.switch',
    on: 'ref',
    title: 'Switch to This Branch',
    titleFor: switchTitle,
    icon: ArrowRightLeft,
    when: canSwitchTo,
    run: switchToRef,
  }),
  defineAction({
    id: 'commit.switch',
    on: 'commit',
    title: 'Switch to the Branch at This Commit',
    titleFor: ({ id }) => switchTitle(branchAt(id)!),
    icon: ArrowRightLeft,
    group: switching.group,
    when: ({ id }) => branchAt(id) !== undefined,
    run: ({ id }) => switchToRef(branchAt(id)!),
  }),
  ...onPlaces('detach', {
    group: switching.group,
    title: 'Check Out This Commit, Detached',
    icon: GitCommitHorizontal,
    when({ id, ref }) {
      const { head } = useRefs.getState();
      return hasFiles() && ref?.kind !== 'branch' && (head.branch !== null || head.id !== id);
    },
    run: ({ id }) => switchTo({ kind: 'detached', commit: id }),
  }),
  defineAction({
    ...making,
    id: 'branch.create',
    title: 'New Branch…',
    icon: GitBranchPlus,
    shortcut: 'Mod+Shift+B',
    toolbar: { order: 20, label: 'Branch' },
    when: () => hasFiles() || hasCommits(),
    run: () => askForBranch(headPlace()),
  }),
  ...onPlaces('branch', {
    group: making.group,
    title: 'New Branch Here…',
    icon: GitBranchPlus,
    run: askForBranch,
  }),
  defineAction({
    ...making,
    id: 'tag.create',
    title: 'New Tag…',
    icon: Tag,
    shortcut: 'Mod+Shift+T',
    when: hasCommits,
    run: () => askForTag(headPlace()!),
  }),
  ...onPlaces('tag', {
    group: making.group,
    title: 'New Tag Here…',
    icon: Tag,
    when: ({ ref }) => ref?.kind !== 'tag',
    run: askForTag,
  }),
  ...onPlaces('reset', {
    group: '5-reset',
    title: 'Reset the Current Branch to This Commit…',
    titleFor: () => `Reset ${currentBranchName()} to This Commit…`,
    icon: RotateCcw,
    when: ({ ref }) => hasFiles() && !(ref && isCurrent(ref)),
    run: askToReset,
  }),
  defineAction({
    id: 'commit.restoreFile',
    on: 'commit',
    title: 'Restore a File from This Commit…',
    icon: FileClock,
    menu: 'repository',
    group: '5-reset',
    when: hasFiles,
    run: ({ id }) => showDialog((close) => <RestorePicker commit={id} close={close} />),
  }),
  defineAction({
    ...editing,
    id: 'ref.rename',
    title: 'Rename Branch…',
    icon: Pencil,
    when: ({ kind }) => kind === 'branch',
    run: ({ shortName }) => showDialog((close) => <RenameDialog from={shortName} close={close} />),
  }),
  defineAction({
    ...editing,
    id: 'ref.setUpstream',
    title: 'Set Upstream…',
    icon: Link,
    when: ({ kind }) => kind === 'branch',
    run: (branch) => showDialog((close) => <UpstreamPicker {...{ branch, close }} />),
  }),
  defineAction({
    ...editing,
    id: 'ref.delete',
    title: 'Delete Branch or Tag',
    titleFor: ({ kind, shortName }) =>
      kind === 'remote'
        ? `Delete the Local Copy of ${displayName(shortName)}`
        : `Delete ${displayName(shortName)}`,
    icon: Trash2,
    danger: true,
    when: (ref) => !isCurrent(ref),
    run: (ref) =>
      ref.kind === 'tag'
        ? perform(
            'tag.delete',
            { name: ref.shortName },
            { label: 'Deleting', done: `Deleted tag ${displayName(ref.shortName)}` },
          )
        : deleteBranch(ref),
  }),
  defineAction({
    ...restoring,
    id: 'file.restore',
    title: 'Restore This Version of the File',
    when: ({ commit, status }) => hasFiles() && !!commit && status !== 'D',
    run: ({ commit, path }) => restoreFile(commit!, path),
  }),
  defineAction({
    ...restoring,
    id: 'file.restoreEarlier',
    title: 'Restore the Version Before This Commit',
    when: ({ commit, status }) => hasFiles() && !!commit && status !== 'A' && status !== 'C',
    run: ({ commit, path, oldPath = path }) => restoreFile(commit!, oldPath, true),
  }),
];
