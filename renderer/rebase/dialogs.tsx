import { useState } from 'react';
import type { RebaseRange } from '../../core/service/contract/rebase';
import { currentBranchName } from '../branches/branch-dialogs';
import { refItem, useBranches } from '../branches/pickers';
import { selectedWith } from '../merge/pick-dialog';
import { useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { Picker } from '../ui/picker';
import { DropDialog, FoldDialog, RewordDialog, SquashDialog } from './quick-dialogs';
import { RebaseDialog } from './rebase-dialog';
import { SplitDialog } from './split-dialog';

export function askToRebase(range: RebaseRange): Promise<void> {
  return showDialog((close) => <RebaseDialog {...{ range, close }} chooseBase={chooseBase} />);
}

function BasePicker({ close }: { close: (name?: string) => void }) {
  const [text, setText] = useState('');
  const { head, refs } = useRefs();
  const upstream = refs.find(({ name }) => name === head.branch)?.upstream;
  const items = useBranches(text, ({ name }) =>
    name === head.branch ? null : name === upstream ? 0 : 1,
  ).map((ref) => refItem(ref, false, () => close(ref.name)));
  return (
    <Picker
      title="Rebase onto a branch"
      placeholder={`The branch to rebase ${currentBranchName()} onto`}
      {...{ text, items }}
      onTextChange={setText}
      onClose={() => close()}
    />
  );
}

const chooseBase = () => showDialog<string>((close) => <BasePicker close={close} />);

export async function askForBase(): Promise<void> {
  const onto = await chooseBase();
  if (onto) await askToRebase({ onto });
}

/** What can be done to a commit from the graph. Squash and drop take two selected ones, and all between. */
export const rewrites = {
  rearrange: (id: string) => askToRebase({ from: [id], keepsMerges: true }),
  reword: (id: string) => showDialog((close) => <RewordDialog {...{ id, close }} />),
  split: (id: string) => showDialog((close) => <SplitDialog {...{ id, close }} />),
  fold: (id: string) => showDialog((close) => <FoldDialog {...{ id, close }} />),
  squash: (id: string) =>
    showDialog((close) => <SquashDialog ids={selectedWith(id)} close={close} />),
  drop: (id: string) => showDialog((close) => <DropDialog ids={selectedWith(id)} close={close} />),
};
