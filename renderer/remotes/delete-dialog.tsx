import { useState } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName, displayRefName } from '../../core/service/model/text';
import { call } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { Awaited } from '../merge/forecast';
import { useRefs } from '../refs/store';
import { FormDialog, showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import { LostCommits } from './push-parts';
import { push } from './pushing';
import { RemoteField } from './remote-field';

/** A tag belongs to no one remote, so there it is for the user to choose. */
interface Target {
  remote?: string;
  ref: string;
}

export async function askToDeleteOnRemote({ kind, name }: RefSummary): Promise<void> {
  await askToDelete(kind === 'tag' ? { ref: name } : await call('remote.branchBehind', { name }));
}

function askToDelete(target: Target): Promise<void> {
  return showDialog((close) => <DeleteDialog target={target} close={close} />);
}

function DeleteDialog({ target, close }: { target: Target; close: () => void }) {
  const { ref: name } = target;
  const [chosen, choose] = useState(target.remote);
  const hasChoice = useRefs((state) => state.remotes.length > 1);
  const question = { source: null, remote: chosen, name };
  const { answer, failure, isCurrent } = useAnswer('remote.previewPush', question);
  const isTag = name.startsWith('refs/tags/');
  const remoteName = displayName(answer?.remote ?? chosen ?? 'the remote');
  const lost = answer?.overwritten.commitCount ?? 0;
  const submit = () => {
    if (!answer?.from) return;
    const { remote, from } = answer;
    const leases = [{ name, id: from }];
    const choices = { remote, refspecs: [`:${name}`], leases, followTags: false };
    push(choices, () => askToDelete({ remote, ref: name })).catch(reportFailure);
  };
  return (
    <FormDialog
      title={`Delete ${displayRefName(name)} on ${remoteName}?`}
      width={560}
      danger
      submitLabel="Delete on the Remote"
      canSubmit={isCurrent && !!answer?.from}
      onSubmit={submit}
      onClose={close}
    >
      {isTag && hasChoice && (
        <RemoteField label="Remote" value={chosen ?? answer?.remote ?? ''} onChange={choose} />
      )}
      <p>
        The {isTag ? 'tag' : 'branch'} goes for everyone who uses {remoteName}, and{' '}
        <strong>this cannot be undone</strong>. Your own {isTag ? 'tag stays' : 'branches stay'}.
      </p>
      {!answer && <Awaited failure={failure} />}
      {answer && lost === 0 && (
        <p className="muted">No commit is lost: other branches of {remoteName} hold them all.</p>
      )}
      {answer && lost > 0 && (
        <LostCommits
          title={`${countOf(lost, 'commit')} that no other branch of ${remoteName} holds`}
          lost={answer.overwritten}
        />
      )}
    </FormDialog>
  );
}
