import { useState } from 'react';
import type { PullRequestText } from '../../core/service/contract/patches';
import { revealControls } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { copyText } from '../ui/clipboard';
import { Button } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { runJob } from '../ui/jobs';
import { LoadingState, Notice } from '../ui/states';
import { LineField, PatchPreview } from './parts';
import type { SeriesDialogProps } from './series-editor';

export function PullRequestDialog({ defaults, close }: SeriesDialogProps) {
  const { since, until } = defaults.series;
  const [request, setRequest] = useState({ since, until, remote: defaults.remote });
  const [checked, setChecked] = useState<Partial<PullRequestText> & { for: typeof request }>();
  const { answer, failure } = useAnswer('patches.pullRequest', { ...request, asksRemote: false });
  const verdict = checked?.for === request ? checked : undefined;
  const text = verdict?.text ?? answer?.text;
  const change = (changed: Partial<typeof request>) => setRequest({ ...request, ...changed });
  const check = async () => {
    const result = await askingAsNeeded(() =>
      runJob('Asking the remote', (job) =>
        callTrusted('patches.pullRequest', { ...request, asksRemote: true }, job),
      ),
    ).catch((error: unknown) => ({ problem: describeFailure(error).message }));
    setChecked({ ...result, for: request });
  };
  return (
    <FormDialog
      title="Pull request summary"
      width={760}
      submitLabel="Copy"
      canSubmit={!!text}
      extraButtons={
        <Button disabled={!text} onClick={() => void check()}>
          Check the Remote
        </Button>
      }
      onSubmit={() => copyText(text ?? '', 'the summary')}
      onClose={close}
    >
      <div className="patch-columns is-single">
        <div>
          <div className="patch-fields in-threes">
            <LineField
              label="Since"
              value={request.since}
              onChange={(typed) => change({ since: typed })}
            />
            <LineField
              label="Pull"
              value={request.until}
              onChange={(typed) => change({ until: typed })}
            />
            <LineField
              label="From"
              placeholder="a remote or URL"
              value={request.remote}
              onChange={(remote) => change({ remote })}
            />
          </div>
          {verdict && (
            <Notice tone={verdict.problem ? 'warning' : 'info'}>
              {revealControls(verdict.problem ?? 'The remote has these commits.')}
            </Notice>
          )}
          {failure && <Notice tone="warning">{revealControls(failure.message)}</Notice>}
          {text ? (
            <PatchPreview label="Summary" text={text} isCut={false} />
          ) : (
            !failure && <LoadingState label="Summing up" />
          )}
        </div>
      </div>
    </FormDialog>
  );
}
