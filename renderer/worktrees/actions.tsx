import { AppWindow, Copy, FolderPlus, Lock, Trash2 } from 'lucide-react';
import type { WorktreeSummary } from '../../core/service/contract/refs';
import { displayLine } from '../../core/service/model/text';
import { defineAction } from '../actions/action';
import { call, CallError } from '../api/client';
import { CommitNames, FileNames, headPlace, type Place } from '../branches/parts';
import { perform } from '../operations/perform';
import { hasCommits, useRefs } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { askToConfirm, showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { AddDialog } from './add-dialog';
import type { ReactNode } from 'react';

const askToAdd = (place: Place) => showDialog((close) => <AddDialog {...{ place, close }} />);

function confirmLoss({ name }: WorktreeSummary, loss: string, names: ReactNode): Promise<boolean> {
  return askToConfirm({
    title: `${displayLine(name)} has work of its own`,
    body: (
      <div className="dialog-form">
        <p>{loss}</p>
        {names}
        <p className="muted">Undo brings the worktree back as it is now.</p>
      </div>
    ),
    confirmLabel: 'Remove Anyway',
    danger: true,
  });
}

async function mayLoseCommits(worktree: WorktreeSummary): Promise<boolean> {
  const { branch, id } = worktree.head;
  const here = useRefs.getState().head.id;
  if (branch !== null || id === null) return true;
  const beyond = await call('branch.commitsBeyond', { tip: id, against: here ? [here] : [] });
  const count = beyond.strandedCount;
  const names = (
    <CommitNames beyond={{ ...beyond, count, commits: beyond.commits.slice(0, count) }} />
  );
  return (
    count === 0 ||
    confirmLoss(worktree, `It is on no branch, and only it has ${countOf(count, 'commit')}.`, names)
  );
}

async function remove(worktree: WorktreeSummary): Promise<void> {
  const { path, name } = worktree;
  const attempt = (force: boolean) =>
    perform(
      'worktree.remove',
      { path, force },
      { label: 'Removing a worktree', done: `Removed the worktree ${name}` },
    );
  if (!(await mayLoseCommits(worktree))) return;
  try {
    await attempt(false);
  } catch (error) {
    if (!(error instanceof CallError) || error.code !== 'would-overwrite') throw error;
    const files = (error.data?.paths as string[]).map((file) => ({ path: file }));
    const loss = `Removing it deletes its folder, with uncommitted work in ${countOf(files.length, 'file')}.`;
    if (await confirmLoss(worktree, loss, <FileNames files={files} />)) await attempt(true);
  }
}

const inMenu = { menu: 'repository', group: '6-worktree' } as const;

export const worktreeActions = [
  defineAction({
    ...inMenu,
    id: 'worktree.add',
    title: 'New Worktree…',
    icon: FolderPlus,
    when: hasCommits,
    run: () => askToAdd(headPlace()!),
  }),
  defineAction({
    id: 'ref.addWorktree',
    on: 'ref',
    title: 'New Worktree from Here…',
    icon: FolderPlus,
    group: '2-b-make',
    when: ({ leadsTo }) => !leadsTo,
    run: (ref) => askToAdd({ id: ref.id, ref }),
  }),
  defineAction({
    ...inMenu,
    id: 'worktree.open',
    on: 'worktree',
    title: 'Open Worktree',
    icon: AppWindow,
    when: ({ isCurrent, isMissing }) => !isCurrent && !isMissing,
    run: ({ path }) => call('app.openRepository', { path }),
  }),
  defineAction({
    ...inMenu,
    id: 'worktree.lock',
    on: 'worktree',
    title: 'Lock Worktree Against Removal',
    icon: Lock,
    when: ({ isMain }) => !isMain,
    checked: ({ isLocked }) => isLocked,
    run: ({ path, name, isLocked }) =>
      perform(
        'worktree.lock',
        { path, isLocked: !isLocked },
        { label: 'Locking', done: `${isLocked ? 'Unlocked' : 'Locked'} ${name}` },
      ),
  }),
  defineAction({
    ...inMenu,
    id: 'worktree.remove',
    on: 'worktree',
    title: 'Remove Worktree',
    icon: Trash2,
    danger: true,
    when: ({ isMain, isCurrent }) => !isMain && !isCurrent,
    run: remove,
  }),
  defineAction({
    id: 'worktree.copyPath',
    on: 'worktree',
    title: 'Copy Worktree Path',
    icon: Copy,
    group: '8-copy',
    run: ({ path }) => copyText(path, 'the path'),
  }),
];
