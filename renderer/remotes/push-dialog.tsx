import { useState } from 'react';
import type { PushPreview, PushReport } from '../../core/service/contract/remotes';
import { refNameProblem } from '../../core/service/model/ref-name';
import { decodeName, displayName } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { thenRun } from '../branches/pickers';
import { Awaited } from '../merge/forecast';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { TextField } from '../ui/fields';
import { Meter } from '../ui/meter';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { pull } from './pulling';
import { choicesOf, fullNameOf, isBranch, isKnownHere, isWholesale } from './push-form';
import type { PushForm } from './push-form';
import { Outgoing, PushOptions, WhatField } from './push-parts';
import { push, ServerResults } from './pushing';
import { Output } from './ref-changes';
import { RemoteField } from './remote-field';
import './remotes.css';
import { transfer } from './transfer';
import { useTransfer } from './use-transfer';

export function askToPush(preset: Partial<PushForm> = {}): Promise<void> {
  const { head } = useRefs.getState();
  const what = head.id === null ? 'all' : (head.branch ?? 'HEAD');
  return showDialog((close) => <PushDialog preset={{ what, ...preset }} close={close} />);
}

/** What a dry run found, which holds only for the form that it was made with. */
interface Trial {
  form: PushForm;
  plan?: PushReport;
  problem?: string;
  output: string;
}

function PushDialog({ preset, close }: { preset: PushForm; close: () => void }) {
  const [form, setForm] = useState(preset);
  const change = (changed: Partial<PushForm>) => setForm({ ...form, ...changed });
  const [lastTrial, setTrial] = useState<Trial>();
  const trial = lastTrial?.form === form ? lastTrial : undefined;
  const { progress, run } = useTransfer();
  const typedName = fullNameOf(form);
  const nameProblem =
    typedName === undefined
      ? null
      : refNameProblem(typedName.replace(/^refs\/(\w+\/)?/, ''), 'branch');
  const refs = useRefs((state) => state.refs);
  const { answer, failure, isCurrent } = useAnswer(
    'remote.previewPush',
    {
      source: isWholesale(form) ? null : form.what,
      remote: form.remote,
      name: nameProblem ? '' : typedName,
    },
    refs,
  );
  const [seen, setSeen] = useState(answer);
  const [unforced, setUnforced] = useState<PushForm>();
  // While rendering, so that no frame offers to force with a lease that the user has not agreed to.
  if (answer && answer !== seen) {
    setSeen(answer);
    const isSameTarget = seen?.remote === answer.remote && seen.name === answer.name;
    if (form.force && isSameTarget && seen.from !== answer.from) {
      const next = { ...form, force: false };
      setForm(next);
      setUnforced(next);
    }
  }
  const preview = isCurrent && (isWholesale(form) || answer?.name) ? answer : undefined;
  const choices = preview && choicesOf(form, preview, trial?.plan);
  // Several refs, or one that is forced and has no copy here, can be judged only by asking the server.
  const needsTrial =
    !trial?.plan && (isWholesale(form) || (!isKnownHere(form, answer) && !!form.force));
  const destroys = !!choices?.leases?.length;

  const tryIt = async (verify: boolean) => {
    if (!preview) return;
    const next: Trial = { form, output: '' };
    const force = !!form.force && !isKnownHere(form, preview);
    const input = { ...choicesOf(form, preview), force, verify };
    const shown = { label: 'Asking the remote', onOutput: (text: string) => (next.output += text) };
    try {
      next.plan = await run((options) =>
        transfer('remote.tryPush', input, { ...options, ...shown }),
      );
    } catch (error) {
      const { code, message } = describeFailure(error);
      if (code !== 'cancelled') next.problem = message;
    }
    setTrial(next);
  };
  const pullFirst = async ({ remote, name }: PushPreview) =>
    (await pull({ remote, refspecs: [name] })) && askToPush(form);
  const submit = async () => {
    if (choices && !needsTrial) {
      const reopen = (changes = { force: false }) => askToPush({ ...form, ...changes });
      return void push(choices, reopen).catch(reportFailure);
    }
    await tryIt(false);
    throw new CallError({ code: 'cancelled', message: 'The push waits for its review.' });
  };

  const verb =
    isBranch(form) && answer?.from === null && answer.upstream !== 'this' ? 'Publish' : 'Push';
  const forcefulVerb = form.prune && !form.force ? 'Push and Delete' : 'Force Push';
  const canGo = !!choices && !progress;
  return (
    <FormDialog
      title={answer ? `Push to ${displayName(answer.remote)}` : 'Push'}
      width={620}
      submitLabel={needsTrial ? 'Review…' : destroys ? forcefulVerb : verb}
      danger={destroys}
      canSubmit={canGo}
      onSubmit={submit}
      onClose={close}
      extraButtons={
        <Button disabled={!canGo} onClick={() => void tryIt(!form.skipsHook)}>
          Dry Run
        </Button>
      }
    >
      <div className="remote-columns">
        <WhatField form={form} change={change} />
        <RemoteField
          label="To"
          value={form.remote ?? answer?.remote ?? ''}
          onChange={(remote) => change({ remote })}
        />
        {!isWholesale(form) && (
          <TextField
            label="As"
            placeholder="Name on the remote"
            error={nameProblem?.isUnfinished ? null : nameProblem?.sentence}
            value={form.name ?? decodeName(answer?.name.replace(/^refs\/(heads|tags)\//, '') ?? '')}
            onChange={(name) => change({ name })}
          />
        )}
      </div>
      {!answer && <Awaited failure={failure} />}
      {answer && !isWholesale(form) && (
        <Outgoing form={form} preview={answer} onPull={thenRun(close, () => pullFirst(answer))} />
      )}
      {needsTrial && !progress && (
        <Notice tone={form.what === 'mirror' ? 'warning' : 'info'}>
          {form.what === 'mirror' && 'A mirror overwrites and deletes whatever differs there. '}
          Review asks the remote what would change. Nothing is sent until you have seen that.
        </Notice>
      )}
      {progress && <Meter progress={progress} />}
      {trial?.problem && <Notice tone="danger">{trial.problem}</Notice>}
      {trial?.plan && <ServerResults servers={trial.plan.servers} isPlan />}
      {trial && <Output text={trial.output} />}
      {unforced === form && (
        <Notice tone="warning">
          The branch on the remote has just moved, so Force was turned off. Tick it again to see
          what would now be overwritten.
        </Notice>
      )}
      {answer && <PushOptions form={form} preview={answer} change={change} />}
      {destroys && (
        <p className="muted">
          This cannot be undone. It is refused if the remote holds anything newer than is shown
          here.
        </p>
      )}
    </FormDialog>
  );
}
