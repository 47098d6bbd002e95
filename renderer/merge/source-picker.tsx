import { useState } from 'react';
import { refItem, thenRun, useBranches } from '../branches/pickers';
import { currentBranchName } from '../branches/branch-dialogs';
import { useRefs } from '../refs/store';
import { Picker } from '../ui/picker';
import { askToMerge } from './merge-dialog';

export function SourcePicker({ close }: { close: () => void }) {
  const [text, setText] = useState('');
  const head = useRefs((state) => state.head);
  const items = useBranches(text, (ref) => (ref.name === head.branch ? null : 0)).map((ref) =>
    refItem(
      ref,
      false,
      thenRun(close, () => askToMerge({ id: ref.id, ref })),
    ),
  );
  return (
    <Picker
      title="Merge a branch"
      placeholder={`The branch to merge into ${currentBranchName()}`}
      {...{ text, items }}
      onTextChange={setText}
      onClose={close}
    />
  );
}
