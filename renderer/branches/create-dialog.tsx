import { useState } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { NameField, PlaceLine, useNameProblem, type Place } from './parts';
import { switchTo } from './switching';

/** `origin/topic` without its remote. */
export function localNameOf({ shortName }: RefSummary): string {
  return shortName.slice(shortName.indexOf('/') + 1);
}

/** With no place, before the first commit, the branch is simply switched to. */
export function askForBranch(place: Place | null): Promise<void> {
  return showDialog((close) => <CreateDialog {...{ place, close }} />);
}

function CreateDialog({ place, close }: { place: Place | null; close: () => void }) {
  const remote = place?.ref?.kind === 'remote' ? place.ref : undefined;
  const [text, setText] = useState(remote ? decodeName(localNameOf(remote)) : '');
  const [track, setTrack] = useState(true);
  const [wantsSwitch, setWantsSwitch] = usePreference('branch.switchAfterCreating', true);
  const { isBare, head } = useRefs();
  const problem = useNameProblem(text, 'branch');
  const switches = !place || (wantsSwitch && !isBare);
  const submit = () => {
    const isHere = (place?.ref?.name ?? place?.id ?? head.branch) === (head.branch ?? head.id);
    const start = isHere ? undefined : (place?.ref?.name ?? place?.id);
    const branch = { name: encodeName(text), start, track: remote && track };
    return switches
      ? switchTo({ kind: 'new', ...branch })
      : perform('branch.create', branch, {
          label: 'Creating a branch',
          done: `Created branch ${text}`,
        });
  };
  return (
    <FormDialog
      title="New branch"
      submitLabel={switches ? 'Create and Switch' : 'Create'}
      canSubmit={!problem}
      onSubmit={submit}
      onClose={close}
    >
      {place && <PlaceLine label="From" place={place} />}
      <NameField
        placeholder="feature/short-name"
        value={text}
        problem={problem}
        onChange={setText}
      />
      {remote && (
        <Choice
          label={`Track ${displayName(remote.shortName)}`}
          checked={track}
          onChange={setTrack}
        />
      )}
      {place && !isBare && (
        <Choice label="Switch to it" checked={wantsSwitch} onChange={setWantsSwitch} />
      )}
    </FormDialog>
  );
}
