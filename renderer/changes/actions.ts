import { Check, EyeOff, FilePen, FolderInput, GitCommitHorizontal, GitMerge } from 'lucide-react';
import { Eraser, Minus, PenLine, Plus, Trash2, Undo2, Unlink } from 'lucide-react';
import { displayName } from '../../core/service/model/text';
import { defineAction, type Action } from '../actions/action';
import { showView, useApp } from '../app/store';
import { perform } from '../operations/perform';
import { hasCommits, hasFiles } from '../refs/store';
import { showConflict } from '../resolver/store';
import { countOf } from '../ui/format';
import { changeFiles, changeSelected, openInEditor, pathsOf, verbsFor } from './commands';
import type { Verb } from './commands';
import { isAmending, setAmending } from './commit/draft';
import { commitOrFocus } from './commit/session';
import { askToClean, askToIgnore, askToMove, ignore } from './dialogs';
import { pickNext } from './line-cursor';
import type { ChangeTarget } from './selection';
import { useShownDiff } from './shown-diff';
import { useChanges, viewId } from './store';

type Looks = Pick<Action, 'title' | 'icon' | 'shortcut'>;

export const verbLooks = {
  stage: { title: 'Stage', icon: Plus, shortcut: 'S' },
  unstage: { title: 'Unstage', icon: Minus, shortcut: 'U' },
  discard: { title: 'Discard', icon: Undo2, shortcut: 'Delete' },
} satisfies Record<Verb, Looks>;

const lists = () => useChanges.getState().files;
const isUntracked = ({ section }: ChangeTarget) => section === 'untracked';
const isTracked = ({ section, files }: ChangeTarget) =>
  (section === 'staged' || section === 'unstaged') &&
  files.every(({ status, isRepository }) => status !== 'D' && !isRepository);
const counted = (title: string, { files }: ChangeTarget) =>
  files.length > 1 ? `${title} ${countOf(files.length, 'File')}` : title;

function extensionOf({ files }: ChangeTarget): string | undefined {
  const extension = /[^/](\.[^./]+)$/.exec(files[0].path)?.[1];
  return extension && files.every(({ path }) => path.endsWith(extension)) ? extension : undefined;
}

function folderOf({ files, folder }: ChangeTarget): string | undefined {
  const parent = folder ?? /^(.*)\//s.exec(files[0].path)?.[1];
  return files.every(({ path }) => path.startsWith(`${parent}/`)) ? parent : undefined;
}

function verbAction(verb: Verb): Action {
  const looks = verbLooks[verb];
  return defineAction({
    id: `changes.${verb}`,
    on: 'change',
    ...looks,
    title: `${looks.title} Selected Files or Lines`,
    titleFor: (target) =>
      target.section === 'conflicted' ? 'Mark as Resolved' : counted(looks.title, target),
    group: '1-changes',
    when: (target) => verbsFor(target).includes(verb),
    run: (target) => changeSelected(verb, target),
  });
}

function pickAction(name: string, looks: Looks, what: 1 | -1 | 'hunk', extend?: boolean): Action {
  return defineAction({
    id: `changes.pick.${name}`,
    ...looks,
    group: '4-pick-lines',
    when: () => useShownDiff.getState().shown !== null,
    run: () => pickNext(useShownDiff.getState().shown!.document, what, extend),
  });
}

function removeAction(name: string, looks: Looks, keepFiles: boolean): Action {
  return defineAction({
    id: `changes.${name}`,
    on: 'change',
    ...looks,
    group: '3-changes-files',
    danger: !keepFiles,
    when: isTracked,
    run: ({ files }) =>
      perform('changes.remove', { paths: pathsOf(files), keepFiles }, { label: 'Removing' }),
  });
}

const ignoring = { on: 'change', group: '2-changes-ignore' } as const;
const inMenu = { menu: 'repository', group: '1-commit' } as const;

export const changesActions = [
  defineAction({
    id: 'changes.resolve',
    on: 'change',
    title: 'Resolve Conflicts…',
    icon: GitMerge,
    group: '1-changes',
    when: ({ section }) => section === 'conflicted',
    run: ({ files }) => showConflict(files[0].path),
  }),
  ...(['stage', 'unstage', 'discard'] as const).map(verbAction),
  defineAction({
    id: 'changes.ignoreFiles',
    ...ignoring,
    title: 'Ignore This File',
    titleFor: (target) =>
      target.files.length > 1 ? counted('Ignore', target) : 'Ignore This File',
    icon: EyeOff,
    when: (target) => isUntracked(target) && target.folder === undefined,
    run: ({ files }) => ignore('path', pathsOf(files)),
  }),
  defineAction({
    id: 'changes.ignoreExtension',
    ...ignoring,
    title: 'Ignore Files with This Extension',
    titleFor: (target) => `Ignore All ${displayName(extensionOf(target)!)} Files`,
    when: (target) => isUntracked(target) && extensionOf(target) !== undefined,
    run: (target) => ignore('extension', [extensionOf(target)!]),
  }),
  defineAction({
    id: 'changes.ignoreFolder',
    ...ignoring,
    title: 'Ignore This Folder',
    titleFor: (target) => `Ignore the Folder ${displayName(folderOf(target)!)}`,
    when: (target) => isUntracked(target) && folderOf(target) !== undefined,
    run: (target) => ignore('folder', [folderOf(target)!]),
  }),
  defineAction({
    id: 'changes.ignorePattern',
    ...ignoring,
    title: 'Ignore by Pattern…',
    when: isUntracked,
    run: ({ files, folder }) => askToIgnore(folder ?? files[0].path),
  }),
  defineAction({
    id: 'changes.move',
    on: 'change',
    title: 'Move or Rename…',
    icon: FolderInput,
    shortcut: 'F2',
    group: '3-changes-files',
    when: (target) =>
      (isTracked(target) || isUntracked(target)) && (target.files.length === 1 || !!target.folder),
    run: ({ files, folder }) => askToMove(folder ?? files[0].path),
  }),
  removeAction('untrack', { title: 'Stop Tracking', icon: Unlink }, true),
  removeAction('delete', { title: 'Delete', icon: Trash2 }, false),
  defineAction({
    id: 'file.edit',
    on: 'file',
    title: 'Open in Editor',
    icon: FilePen,
    shortcut: 'Mod+E',
    group: '7-look',
    when: ({ status }) => hasFiles() && status !== 'D',
    run: ({ path }) => openInEditor(path),
  }),

  defineAction({
    id: 'changes.commit',
    ...inMenu,
    title: 'Commit',
    icon: GitCommitHorizontal,
    shortcut: 'Mod+Enter',
    when: () => hasFiles() && [viewId, 'history'].includes(useApp.getState().viewId),
    run: commitOrFocus,
  }),
  defineAction({
    id: 'changes.amend',
    ...inMenu,
    title: 'Amend the Last Commit',
    icon: PenLine,
    when: () => hasFiles() && hasCommits(),
    checked: isAmending,
    run() {
      setAmending(!isAmending());
      showView(viewId);
    },
  }),
  defineAction({
    id: 'changes.stageAll',
    ...inMenu,
    title: 'Stage Everything',
    icon: Check,
    shortcut: 'Mod+Shift+A',
    when: () => lists().unstaged.length + lists().untracked.length > 0,
    run: () => changeFiles('stage', lists().unstaged.concat(lists().untracked)),
  }),
  defineAction({
    id: 'changes.unstageAll',
    ...inMenu,
    title: 'Unstage Everything',
    shortcut: 'Mod+Shift+U',
    when: () => lists().staged.length > 0,
    run: () => changeFiles('unstage', lists().staged),
  }),
  defineAction({
    id: 'changes.clean',
    ...inMenu,
    title: 'Clean Untracked Files…',
    icon: Eraser,
    when: hasFiles,
    run: askToClean,
  }),

  pickAction('next', { title: 'Select the Next Changed Line', shortcut: 'J' }, 1),
  pickAction('previous', { title: 'Select the Previous Changed Line', shortcut: 'K' }, -1),
  pickAction('down', { title: 'Extend the Selected Lines Down', shortcut: 'Shift+J' }, 1, true),
  pickAction('up', { title: 'Extend the Selected Lines Up', shortcut: 'Shift+K' }, -1, true),
  pickAction('hunk', { title: 'Select the Next Hunk', shortcut: 'H' }, 'hunk'),
];
