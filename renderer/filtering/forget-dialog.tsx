import { CircleCheck } from 'lucide-react';
import type { PurgeSummary } from '../../core/service/contract/filtering';
import { call } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { announceWritten } from '../operations/written';
import { Button } from '../ui/controls';
import { Dialog, FormDialog } from '../ui/dialog';
import { countOf, formatCount } from '../ui/format';
import { Meter } from '../ui/meter';
import { EmptyState, ErrorState, LoadingState, Notice } from '../ui/states';
import { useWork } from '../ui/use-work';
import { Holders, OtherCopies } from './holders';

const width = 560;

export function ForgottenDialog({ summary, close }: { summary: PurgeSummary; close: () => void }) {
  const { purgedCount, presentCount, holders } = summary;
  const isUnsure = presentCount === 0 && holders.length > 0;
  const titleIfNoneFound = isUnsure ? 'Some data may still be here' : 'The data is gone';
  return (
    <Dialog
      title={presentCount ? 'Some data is still here' : titleIfNoneFound}
      width={width}
      onClose={close}
    >
      {presentCount === 0 ? (
        <Notice tone={isUnsure ? 'warning' : 'info'}>
          Plait looked for{' '}
          {countOf(
            purgedCount,
            'old file version, commit or tag',
            'old file versions, commits and tags',
          )}{' '}
          afterwards, and{' '}
          {isUnsure
            ? 'found none. It cannot search the damaged files in plait-damaged.'
            : 'this repository has none.'}
        </Notice>
      ) : (
        <Notice tone="warning">
          <strong>
            {formatCount(presentCount)} of {formatCount(purgedCount)} old file versions, commits and
            tags can still be read.
          </strong>{' '}
          {holders.length > 0
            ? 'Deal with what holds them,'
            : 'A graft, a resolved conflict or an operation in another worktree may hold them. End that,'}{' '}
          then choose Forget Filtered Data in the Repository menu.
        </Notice>
      )}
      <Holders title={isUnsure ? 'May be held by' : 'Still held by'} holders={holders} />
      <OtherCopies summary={summary} />
      <div className="dialog-buttons">
        <Button variant="primary" autoFocus onClick={() => close()}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}

interface QuestionProps {
  summary: PurgeSummary;
  close: (outcome?: PurgeSummary) => void;
}

function Question({ summary, close }: QuestionProps) {
  const { undoStepCount, backups, reflogEntryCount } = summary;
  const work = useWork();
  const forget = () =>
    work.run('Forgetting', ({ controller: { signal }, onProgress: onUpdate }) =>
      call('filter.forget', {}, { signal, onUpdate }).finally(announceWritten),
    );
  return (
    <FormDialog
      title="Forget the filtered data for good?"
      {...{ width, danger: true }}
      submitLabel="Forget for Good"
      extraButtons={work.progress && <Meter progress={work.progress} />}
      onSubmit={async () => close(await forget())}
      onClose={() => work.cancel() || close()}
    >
      <p>
        <strong>This cannot be undone.</strong> You lose:
      </p>
      <ul className="filter-losses selectable" aria-label="What is lost">
        {undoStepCount > 0 && (
          <li>
            The whole list of undo and redo, {countOf(undoStepCount, 'step')}, with any discarded
            changes that it keeps
          </li>
        )}
        {backups.length > 0 && <li>{countOf(backups.length, 'backup')} under refs/original</li>}
        {reflogEntryCount > 0 && (
          <li>
            {countOf(reflogEntryCount, 'reflog entry', 'reflog entries')} leading to the old data
          </li>
        )}
        <li>
          Every commit and file that nothing holds after that: the history from before the filter,
          and also amended commits, deleted branches and dropped stashes
        </li>
      </ul>
      <Holders title="These stay, and still hold the data" holders={summary.holders} />
      <OtherCopies summary={summary} />
    </FormDialog>
  );
}

export function ForgetDialog({ close }: { close: (outcome?: PurgeSummary) => void }) {
  const { answer, failure } = useAnswer('filter.holders', {});
  if (answer?.purgedCount) return <Question summary={answer} close={close} />;
  return (
    <Dialog title="Forget filtered data" width={width} onClose={close}>
      {failure ? (
        <ErrorState title="The repository could not be searched" failure={failure} />
      ) : answer ? (
        <EmptyState icon={CircleCheck} title="Nothing to forget">
          After Filter History, the data that it took out can be deleted from the disk here.
        </EmptyState>
      ) : (
        <LoadingState label="Looking for what holds the data" />
      )}
    </Dialog>
  );
}
