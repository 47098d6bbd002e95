import { Check, Cherry, GitCompareArrows, GitMerge, SkipForward, Undo2, X } from 'lucide-react';
import type { OperationStatus } from '../../core/service/contract/merging';
import { displayName } from '../../core/service/model/text';
import { defineAction } from '../actions/action';
import { showView } from '../app/store';
import { currentBranchName } from '../branches/branch-dialogs';
import { toggleOption } from '../history/range-text';
import { setRange, useHistory } from '../history/store';
import { isStash, useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { askToMerge } from './merge-dialog';
import { endOperation } from './outcome';
import { askToPick, selectedWith } from './pick-dialog';
import { SourcePicker } from './source-picker';
import { canBeginOperation, mergeRangeOption, useOperation } from './store';

const merging = { group: '2-c-merge', menu: 'repository' } as const;
const ending = { group: '6-conflicts-end', menu: 'repository' } as const;

const isHead = (id: string) => useRefs.getState().head.id === id;
const canApply = (id: string) => canBeginOperation() && !isStash(id);
const hasRangeOption = () => useHistory.getState().args.includes(mergeRangeOption);
const several = (id: string) => (selectedWith(id).length > 1 ? ' These Commits…' : ' This Commit…');

function during(test: (status: OperationStatus) => boolean) {
  return () => {
    const { status } = useOperation.getState();
    return status !== null && test(status);
  };
}

export const isPick = ({ kind }: OperationStatus) => kind === 'cherry-pick' || kind === 'revert';

/** A step waits that is not committed yet. */
export const canSkip = (status: OperationStatus) =>
  (status.kind === 'am' && status.subject !== undefined) ||
  status.rebase?.stop === 'commit' ||
  (isPick(status) && !!status.commit);

/** A pick or patch that came to nothing has nothing to commit, and can only be skipped. */
export const hasComeToNothing = (status: OperationStatus) =>
  status.kind !== 'rebase' && canSkip(status) && status.isEmpty;

export const mergeActions = [
  defineAction({
    ...merging,
    id: 'merge.pick',
    title: 'Merge a Branch…',
    icon: GitMerge,
    shortcut: 'Mod+Shift+J',
    toolbar: { order: 21, label: 'Merge' },
    when: canBeginOperation,
    run: () => showDialog((close) => <SourcePicker close={close} />),
  }),
  defineAction({
    ...merging,
    id: 'ref.merge',
    on: 'ref',
    title: 'Merge into the Current Branch…',
    titleFor: ({ shortName }) => `Merge ${displayName(shortName)} into ${currentBranchName()}…`,
    icon: GitMerge,
    when: ({ id, leadsTo }) => canBeginOperation() && !leadsTo && !isHead(id),
    run: (ref) => askToMerge({ id: ref.id, ref }),
  }),
  defineAction({
    ...merging,
    id: 'commit.merge',
    on: 'commit',
    title: 'Merge This Commit…',
    titleFor: () => `Merge This Commit into ${currentBranchName()}…`,
    icon: GitMerge,
    when: ({ id }) => canApply(id) && !isHead(id),
    run({ id }) {
      const branches = useRefs
        .getState()
        .refs.filter((ref) => ref.id === id && ref.kind === 'branch');
      return askToMerge({ id, ref: branches.length === 1 ? branches[0] : undefined });
    },
  }),
  defineAction({
    ...merging,
    id: 'commit.cherryPick',
    on: 'commit',
    title: 'Cherry-Pick This Commit…',
    titleFor: ({ id }) => `Cherry-Pick${several(id)}`,
    icon: Cherry,
    when: ({ id }) => canApply(id) && !isHead(id),
    run: ({ id }) => askToPick('cherry-pick', id),
  }),
  defineAction({
    ...merging,
    id: 'commit.revert',
    on: 'commit',
    title: 'Revert This Commit…',
    titleFor: ({ id }) => `Revert${several(id)}`,
    icon: Undo2,
    when: ({ id }) => canApply(id),
    run: ({ id }) => askToPick('revert', id),
  }),
  defineAction({
    ...ending,
    id: 'operation.continue',
    title: 'Continue the Operation',
    icon: Check,
    when: during((status) => status.conflictCount === 0 && !hasComeToNothing(status)),
    run: () => endOperation('continue'),
  }),
  defineAction({
    ...ending,
    id: 'operation.skip',
    title: 'Skip This Step',
    icon: SkipForward,
    when: during(canSkip),
    run: () => endOperation('skip'),
  }),
  defineAction({
    ...ending,
    id: 'operation.abort',
    title: 'Abort the Operation',
    icon: X,
    when: during(() => true),
    run: () => endOperation('abort'),
  }),
  defineAction({
    id: 'history.behindConflicts',
    title: 'Only the Commits Behind the Conflicts',
    icon: GitCompareArrows,
    menu: 'view',
    group: '3-range',
    when: () => hasRangeOption() || during(({ kind }) => kind !== 'squash' && kind !== 'am')(),
    checked: hasRangeOption,
    run() {
      setRange(toggleOption(useHistory.getState().args, mergeRangeOption));
      showView('history');
    },
  }),
];
