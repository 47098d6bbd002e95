import { useState } from 'react';
import type { InputOf } from '../../core/service/contract';
import type { Forecast, Outcome } from '../../core/service/contract/merging';
import type { PullDownloaded, PullMode } from '../../core/service/contract/remotes';
import { displayRefName } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { FileNames } from '../branches/parts';
import { Commits } from '../merge/forecast';
import { followOutcome } from '../merge/outcome';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { askToConfirm, FormDialog, showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { notify } from '../ui/toasts';
import { transfer } from './transfer';

interface PullChoices extends Pick<InputOf<'remote.downloadPull'>, 'remote' | 'refspecs'> {
  mode?: PullMode;
  autostash?: boolean;
}

export const currentBranchName = () => displayRefName(useRefs.getState().head.branch ?? 'HEAD');

let isPulling = false;

/** True once the branch has all that was pulled; false while a conflict or the like waits. */
export async function pull(choices: PullChoices = {}): Promise<boolean> {
  if (isPulling) {
    notify({ message: 'A pull is under way already.', tone: 'warning' });
    return false;
  }
  isPulling = true;
  return pullNow(choices).finally(() => (isPulling = false));
}

async function pullNow({ remote, refspecs, ...choices }: PullChoices): Promise<boolean> {
  const pulled = await transfer('remote.downloadPull', { remote, refspecs }, { label: 'Pulling' });
  const { download, source, into, incoming } = pulled;
  const isAsked = pulled.needsChoice && !choices.mode;
  const mode = isAsked ? await askHowToJoin(pulled) : choices.mode;
  if (isAsked && !mode) {
    await perform(
      'remote.applyFetch',
      { downloads: [download] },
      { label: 'Fetching', done: null },
    );
    return false;
  }
  const isOver = ({ kind }: Outcome) => ['done', 'fast-forward', 'up-to-date'].includes(kind);
  const news =
    incoming.commitCount > 0
      ? `Pulled ${countOf(incoming.commitCount, 'commit')} from ${source}`
      : `${currentBranchName()} has all of ${source} already`;
  const finish = (autostash?: boolean) =>
    perform(
      'remote.finishPull',
      { download, source, into, mode, autostash },
      { label: 'Pulling', done: (outcome) => (isOver(outcome) ? news : null) },
    );
  const outcome = await finish(choices.autostash).catch(async (error: unknown) => {
    if (choices.autostash || !(await agreesToStash(error))) throw error;
    return finish(true);
  });
  followOutcome(outcome);
  return isOver(outcome);
}

/** False where a stash would not help. Declining cancels the pull. */
async function agreesToStash(error: unknown): Promise<boolean> {
  if (!(error instanceof CallError) || error.code !== 'would-overwrite') return false;
  const obstacles = (error.data?.obstacles ?? []) as Forecast['obstacles'];
  const isStashed = ({ reason }: (typeof obstacles)[0]) => ['modified', 'staged'].includes(reason);
  if (obstacles.length === 0 || !obstacles.every(isStashed)) return false;
  const agrees = await askToConfirm({
    title: 'Local changes are in the way',
    confirmLabel: 'Stash and Pull',
    body: (
      <div className="dialog-form">
        <p>Plait can stash them, pull, and bring them back afterwards.</p>
        <FileNames files={obstacles} />
      </div>
    ),
  });
  if (!agrees) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
  return true;
}

function askHowToJoin(pulled: PullDownloaded): Promise<PullMode | undefined> {
  return showDialog<PullMode>((close) => <DivergedDialog pulled={pulled} close={close} />);
}

interface DivergedDialogProps {
  pulled: PullDownloaded;
  close: (mode?: PullMode) => void;
}

function DivergedDialog({ pulled, close }: DivergedDialogProps) {
  const { source, incoming, ownCount, download } = pulled;
  const [mode, setMode] = useState<PullMode>('merge');
  const [isKept, setKept] = useState(false);
  const sources = download.refs.filter(({ use }) => use === 'merge').map(({ id }) => id);
  const conflicts = useAnswer('merge.forecast', { sources }).answer?.conflicts.length;
  const outlook = conflicts ? `${countOf(conflicts, 'file')} will conflict.` : 'No conflicts.';
  const submit = async () => {
    const setting = { scope: 'local', key: 'pull.rebase', to: `${mode === 'rebase'}` } as const;
    if (isKept) await perform('config.change', setting, { label: 'Saving', done: null });
    close(mode);
  };
  const choice = (value: PullMode) =>
    ({
      type: 'radio',
      name: 'mode',
      checked: mode === value,
      onChange: () => setMode(value),
    }) as const;
  return (
    <FormDialog
      title={`${currentBranchName()} and ${source} have diverged`}
      width={620}
      submitLabel={mode === 'merge' ? 'Merge' : 'Rebase'}
      onSubmit={submit}
      onClose={close}
      extraButtons={
        <Choice label="Always do this in this repository" checked={isKept} onChange={setKept} />
      }
    >
      <Commits title={countOf(incoming.commitCount, 'incoming commit')} forecast={incoming} />
      <div className="choices" role="radiogroup" aria-label="How to join them">
        <Choice
          {...choice('merge')}
          autoFocus
          label="Merge"
          hint={`Joins both with a merge commit. ${conflicts === undefined ? '' : outlook}`}
        />
        <Choice
          {...choice('rebase')}
          label="Rebase"
          hint={`Replays your ${countOf(ownCount, 'commit')} on top, so that history stays a line.`}
        />
      </div>
    </FormDialog>
  );
}
