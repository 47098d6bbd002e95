import { useState } from 'react';
import type { PullMode } from '../../core/service/contract/remotes';
import { refNameProblem } from '../../core/service/model/ref-name';
import { decodeName, encodeName } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { SelectField, TextField } from '../ui/fields';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { currentBranchName, pull } from './pulling';
import { RemoteField } from './remote-field';
import './remotes.css';

/** Asks what to pull only where the branch follows nothing. */
export async function pullUpstream(): Promise<void> {
  try {
    await pull();
  } catch (error) {
    const reason = error instanceof CallError ? error.data?.reason : undefined;
    if (reason !== 'no-upstream' && reason !== 'detached' && reason !== 'no-remote') throw error;
    await askToPull();
  }
}

/** `tracking` is the full name of a remote-tracking branch; by default the upstream. */
export async function askToPull(tracking?: string): Promise<void> {
  const { head, refs, remotes } = useRefs.getState();
  const name = tracking ?? refs.find((ref) => ref.name === head.branch)?.upstream;
  const isKnown = !!name?.startsWith('refs/remotes/');
  const { remote, ref } =
    name && isKnown
      ? await call('remote.branchBehind', { name })
      : { remote: remotes.includes('origin') ? 'origin' : remotes[0], ref: head.branch ?? '' };
  const preset = { remote, branch: decodeName(ref.replace(/^refs\/heads\//, '')) };
  await showDialog((close) => <PullDialog preset={preset} isKnown={isKnown} close={close} />);
}

interface PullDialogProps {
  preset: { remote: string; branch: string };
  isKnown: boolean;
  close: () => void;
}

function PullDialog({ preset, isKnown, close }: PullDialogProps) {
  const [form, setForm] = useState({ ...preset, mode: 'usual', autostash: false });
  const change = (changed: Partial<typeof form>) => setForm({ ...form, ...changed });
  const branch = encodeName(form.branch.trim());
  const problem = refNameProblem(branch, 'branch');
  const start = () => {
    pull({
      remote: form.remote,
      refspecs: [branch.startsWith('refs/') ? branch : `refs/heads/${branch}`],
      mode: form.mode === 'usual' ? undefined : (form.mode as PullMode),
      autostash: form.autostash || undefined,
    }).catch(reportFailure);
  };
  return (
    <FormDialog
      title={`Pull into ${currentBranchName()}`}
      width={520}
      submitLabel="Pull"
      canSubmit={!problem}
      onSubmit={start}
      onClose={close}
    >
      {!isKnown && (
        <Notice>{currentBranchName()} follows no remote branch, so say which to pull.</Notice>
      )}
      <div className="remote-columns">
        <RemoteField label="From" value={form.remote} onChange={(remote) => change({ remote })} />
        <TextField
          label="Branch"
          error={problem?.isUnfinished ? null : problem?.sentence}
          value={form.branch}
          onChange={(text) => change({ branch: text })}
        />
      </div>
      <SelectField
        label="If both sides have new commits"
        value={form.mode}
        onChange={(mode) => change({ mode })}
      >
        <option value="usual">Do as my settings say, or ask</option>
        <option value="merge">Merge</option>
        <option value="rebase">Rebase my commits on top</option>
        <option value="ff-only">Stop: fast-forward only</option>
      </SelectField>
      <Choice
        label="Stash local changes, and bring them back afterwards"
        checked={form.autostash}
        onChange={(autostash) => change({ autostash })}
      />
    </FormDialog>
  );
}
