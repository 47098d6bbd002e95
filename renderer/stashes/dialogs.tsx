import { useEffect, useState } from 'react';
import type { WorkingFile } from '../../core/service/contract/changes';
import type { StashSummary } from '../../core/service/contract/refs';
import { encodeName } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { FileNames, NameField, useNameProblem } from '../branches/parts';
import { refreshChanges } from '../changes/status';
import { useChanges } from '../changes/store';
import { perform } from '../operations/perform';
import { Choice } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { countOf } from '../ui/format';
import { showStashConflicts } from './conflicts';

interface StashDialogProps {
  /** All changes, by default. */
  chosen?: WorkingFile[];
  close: () => void;
}

/** Each file once, with the sections that it is in. */
function useFilesToStash(chosen: WorkingFile[] | undefined, takesUntracked: boolean) {
  const files = useChanges((state) => state.files);
  const wanted = chosen && new Set(chosen.map(({ path }) => path));
  const notes = new Map<string, string>();
  for (const section of [
    'staged',
    'unstaged',
    ...(takesUntracked ? (['untracked'] as const) : []),
  ] as const) {
    for (const { path } of files[section]) {
      if (wanted?.has(path) !== false) notes.set(path, notes.has(path) ? 'partly staged' : section);
    }
  }
  return [...notes].map(([path, note]) => ({ path, note }));
}

export function StashDialog({ chosen, close }: StashDialogProps) {
  const [message, setMessage] = useState('');
  const [wantsUntracked, setWantsUntracked] = usePreference('stash.untracked', true);
  const [keepIndex, setKeepIndex] = useState(false);
  const untrackedCount = useChanges(({ files }) => files.untracked.length);
  const isKnown = useChanges(({ fingerprint }) => fingerprint !== undefined);
  useEffect(() => void (isKnown || refreshChanges('paths')), [isKnown]);
  const untracked = chosen !== undefined || wantsUntracked;
  const files = useFilesToStash(chosen, untracked);
  const hasStaged = files.some(({ note }) => note.endsWith('staged') && note !== 'unstaged');
  const stash = () => {
    const paths =
      chosen?.flatMap(({ path, oldPath, status }) =>
        status === 'R' && oldPath ? [oldPath, path] : path,
      ) ?? [];
    const input = { message, paths, untracked, keepIndex: keepIndex && hasStaged };
    return perform('stash.push', input, {
      label: 'Stashing',
      done: `Stashed ${countOf(files.length, 'file')}`,
    });
  };
  return (
    <FormDialog
      title={chosen ? 'Stash the selected files' : 'Stash changes'}
      width={500}
      submitLabel="Stash"
      canSubmit={files.length > 0}
      onSubmit={stash}
      onClose={close}
    >
      <TextField
        label="Message"
        autoFocus
        placeholder="What you were doing (optional)"
        value={message}
        onChange={setMessage}
      />
      {!chosen && untrackedCount > 0 && (
        <Choice
          label={`Include ${countOf(untrackedCount, 'untracked file')}`}
          checked={wantsUntracked}
          onChange={setWantsUntracked}
        />
      )}
      {hasStaged && (
        <Choice label="Leave staged changes in place" checked={keepIndex} onChange={setKeepIndex} />
      )}
      {files.length > 0 ? (
        <FileNames files={files} />
      ) : (
        <p className="muted">{isKnown ? 'There is nothing to stash.' : 'Looking for changes…'}</p>
      )}
    </FormDialog>
  );
}

export function StashBranchDialog({
  stash: { id, position },
  close,
}: {
  stash: StashSummary;
  close: () => void;
}) {
  const [text, setText] = useState('');
  const problem = useNameProblem(text, 'branch');
  const create = async () => {
    const options = {
      label: 'Creating a branch',
      done: `Switched to ${text}, with the stashed changes`,
    };
    showStashConflicts(
      await perform('stash.branch', { id, position, name: encodeName(text) }, options),
    );
  };
  return (
    <FormDialog
      title="New branch from a stash"
      submitLabel="Create and Switch"
      canSubmit={!problem}
      onSubmit={create}
      onClose={close}
    >
      <p className="muted">
        The branch starts at the commit that the stash was made on, so the changes fit. The stash is
        then dropped.
      </p>
      <NameField value={text} problem={problem} onChange={setText} />
    </FormDialog>
  );
}
