import { useState } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { askToConfirm, FormDialog } from '../ui/dialog';
import { countOf, formatCount } from '../ui/format';
import { CommitNames, NameField, useNameProblem } from './parts';

export function RenameDialog({ from, close }: { from: string; close: () => void }) {
  const [text, setText] = useState(decodeName(from));
  const problem = useNameProblem(text, 'branch', from);
  const to = encodeName(text);
  const rename = () =>
    perform(
      'branch.rename',
      { from, to },
      { label: 'Renaming', done: `Renamed ${displayName(from)} to ${text}` },
    );
  return (
    <FormDialog
      title={`Rename ${displayName(from)}`}
      submitLabel="Rename"
      canSubmit={!problem && to !== from}
      onSubmit={rename}
      onClose={close}
    >
      <NameField label="New name" value={text} problem={problem} onChange={setText} />
    </FormDialog>
  );
}

export function currentBranchName(): string {
  return displayName(useRefs.getState().head.branch?.replace('refs/heads/', '') ?? 'HEAD');
}

export function whoElseHas(count: number, strandedCount: number): string {
  const them = count === 1 ? 'it' : 'them';
  if (strandedCount === 0) return `Another branch or tag still has ${them}.`;
  if (strandedCount === count) return `No other branch or tag has ${them}.`;
  return `${formatCount(strandedCount)} of them ${strandedCount === 1 ? 'is' : 'are'} on no other branch or tag.`;
}

/** A branch is merged once the current branch or its upstream has its commits. */
async function mayDelete({ name, shortName, id, upstream }: RefSummary): Promise<boolean> {
  const { head, refs } = useRefs.getState();
  const against = [head.id, refs.find((ref) => ref.name === upstream)?.id].flatMap(
    (it) => it ?? [],
  );
  const beyond = await call('branch.commitsBeyond', { tip: id, against, ref: name });
  if (beyond.count === 0) return true;
  return askToConfirm({
    title: `${displayName(shortName)} is not merged`,
    body: (
      <div className="dialog-form">
        <p>
          It has {countOf(beyond.count, 'commit')} that <strong>{currentBranchName()}</strong>{' '}
          lacks. {whoElseHas(beyond.count, beyond.strandedCount)}
        </p>
        <CommitNames beyond={beyond} />
        <p className="muted">Undo brings the branch back.</p>
      </div>
    ),
    confirmLabel: 'Delete Branch',
    danger: true,
  });
}

export async function deleteBranch(ref: RefSummary): Promise<void> {
  if (!(await mayDelete(ref))) return;
  const shown = displayName(ref.shortName);
  const done =
    ref.kind === 'remote'
      ? `Removed ${shown} here. The remote keeps it`
      : `Deleted branch ${shown}`;
  await perform('branch.delete', { ref: ref.name, id: ref.id }, { label: 'Deleting', done });
}
