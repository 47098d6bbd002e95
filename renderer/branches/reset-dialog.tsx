import { useState } from 'react';
import type { CommitsBeyond } from '../../core/service/contract/branches';
import { call } from '../api/client';
import { useChanges } from '../changes/store';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { Notice } from '../ui/states';
import { currentBranchName, whoElseHas } from './branch-dialogs';
import { CommitNames, PlaceLine, type Place } from './parts';

const modes = [
  [
    'soft',
    'Keep the changes, staged',
    'Soft. Your files stay as they are, and the difference is ready to commit.',
  ],
  [
    'mixed',
    'Keep the changes, unstaged',
    'Mixed. Your files stay as they are, and nothing is staged.',
  ],
  ['hard', 'Discard the changes', 'Hard. Your files become exactly those of that commit.'],
] as const;

export async function askToReset(place: Place): Promise<void> {
  const { id, branch } = useRefs.getState().head;
  const beyond = await call('branch.commitsBeyond', {
    tip: id ?? place.id,
    against: [place.id],
    ref: branch ?? undefined,
  });
  await showDialog((close) => <ResetDialog {...{ place, beyond, close }} />);
}

interface ResetProps {
  place: Place;
  beyond: CommitsBeyond;
  close: () => void;
}

function ResetDialog({ place, beyond, close }: ResetProps) {
  const [mode, setMode] = useState<(typeof modes)[number][0]>('mixed');
  const changedCount = useChanges(({ count, files }) => count - files.untracked.length);
  const name = currentBranchName();
  const done = `Reset ${name} to ${shortId(place.id)}`;
  const reset = () =>
    perform('branch.reset', { commit: place.id, mode }, { label: 'Resetting', done });
  return (
    <FormDialog
      title={`Reset ${name}`}
      width={520}
      submitLabel={mode === 'hard' ? 'Reset and Discard' : 'Reset'}
      danger={mode === 'hard'}
      onSubmit={reset}
      onClose={close}
    >
      <PlaceLine label="To" place={place} />
      {beyond.count > 0 && (
        <>
          <p>
            This takes {countOf(beyond.count, 'commit')} off <strong>{name}</strong>.{' '}
            {whoElseHas(beyond.count, beyond.strandedCount)}
          </p>
          <CommitNames beyond={beyond} />
        </>
      )}
      <div className="choices" role="radiogroup" aria-label="What happens to the changes">
        {modes.map(([value, label, hint]) => (
          <Choice
            key={value}
            type="radio"
            name="mode"
            {...{ label, hint }}
            autoFocus={value === 'mixed'}
            checked={mode === value}
            onChange={() => setMode(value)}
          />
        ))}
      </div>
      {mode === 'hard' && changedCount > 0 && (
        <Notice tone="warning">
          Your uncommitted changes in {countOf(changedCount, 'file')} go too. Undo brings them back.
        </Notice>
      )}
    </FormDialog>
  );
}
