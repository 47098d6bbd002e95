import { memo, useEffect, useReducer, useState, type Dispatch, type SetStateAction } from 'react';
import { displayName } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { DocumentFiles } from '../diff/files/document-files';
import { StashButtons } from '../stashes/stash-buttons';
import { Button } from '../ui/controls';
import { Split } from '../ui/split';
import { ErrorState, LoadingState } from '../ui/states';
import { ChangesSide, MaximiseButton } from './changes-side';
import { CommitSummary } from './commit-summary';
import { ComparisonSummary } from './comparison-summary';
import './detail-pane.css';
import { maximisedPreference } from './maximised';
import { ReadAhead } from './read-ahead';
import { keyOf, usePathLimit, useRequest } from './request';
import type { Choice, CommitRequest, CommitSelection, PathLimit } from './request';
import { documentOf, useCommit, type CommitOutcome, type ShownCommit } from './use-commit';

/** The last commit stays while the next loads, and fades only if that takes this long. */
const slowMilliseconds = 300;

export function DetailPane({ selection }: { selection: CommitSelection | null }) {
  const [lastChoice, setChoice] = useState<Choice | null>(null);
  const [attempt, retry] = useReducer((count: number) => count + 1, 0);
  const choice = lastChoice?.key === keyOf(selection) ? lastChoice : null;
  const limit = usePathLimit();
  const paths = limit.showsAll ? [] : limit.paths;
  const request = useRequest(selection, choice, paths);
  const outcome = useCommit(request, attempt);
  const isBusy = outcome?.request !== request;
  const [slowRequest, setSlowRequest] = useState<CommitRequest | null>(null);
  useEffect(() => {
    const timer = isBusy ? setTimeout(() => setSlowRequest(request), slowMilliseconds) : undefined;
    return () => clearTimeout(timer);
  }, [request, isBusy]);
  const [title, setTitle] = useState(selection?.title);
  if (!isBusy && title !== selection?.title) setTitle(selection?.title);
  if (lastChoice && !choice) setChoice(null);
  return (
    <section
      className={`column detail-pane ${isBusy && slowRequest === request ? 'is-slow' : ''}`}
      aria-label="Commit"
      aria-busy={isBusy}
      data-shown-commit={outcome?.request.id}
    >
      <Outcome outcome={outcome} title={title} limit={limit} onChoose={setChoice} onRetry={retry} />
      {outcome && (
        <ReadAhead
          shownId={outcome.request.id}
          paths={paths}
          screenLines={documentOf(outcome)?.screenLines}
        />
      )}
    </section>
  );
}

interface OutcomeProps {
  outcome: CommitOutcome | null;
  title?: string;
  limit: PathLimit;
  onChoose: Dispatch<SetStateAction<Choice | null>>;
  onRetry: () => void;
}

const Outcome = memo(function Outcome({ outcome, title, limit, onChoose, onRetry }: OutcomeProps) {
  const [isMaximised] = usePreference(maximisedPreference, false);
  if (!outcome) return <LoadingState label="Reading the commit" />;
  if ('failure' in outcome) {
    const actions = (
      <>
        <Button onClick={onRetry}>Try Again</Button>
        {isMaximised && <MaximiseButton />}
      </>
    );
    return (
      <ErrorState title="This commit cannot be read" failure={outcome.failure} actions={actions} />
    );
  }
  const key = keyOf({ id: outcome.commit.id, compareWith: outcome.other?.id });
  const swap = () => onChoose((choice) => ({ key, isSwapped: !choice?.isSwapped }));
  return (
    <Split
      name={isMaximised ? 'detail-maximised' : 'detail'}
      label="Resize the commit and its files"
      orientation="horizontal"
      defaultSize={isMaximised ? '26%' : '35%'}
      minSizes={[240, 360]}
      first={<CommitSide shown={outcome} title={title} limit={limit} onSwap={swap} />}
      second={
        <ChangesSide shown={outcome} onBase={(base) => onChoose({ key, base })} onRetry={onRetry} />
      }
    />
  );
});

interface CommitSideProps {
  shown: ShownCommit;
  title?: string;
  limit: PathLimit;
  onSwap: () => void;
}

function CommitSide({ shown, title, limit, onSwap }: CommitSideProps) {
  const { commit, other, tags, notes, changes } = shown;
  const paths = limit.paths.map(displayName).join(', ');
  const fileCount = changes.document?.files.length ?? 0;
  return (
    <div className={`commit-side ${fileCount > 4 ? 'with-many-files' : ''}`}>
      <div
        key={other ? 'comparison' : commit.id}
        className="commit-about selectable"
        role="group"
        aria-label="Summary"
        tabIndex={0}
      >
        {other ? (
          <ComparisonSummary from={other} to={commit} title={title} onSwap={onSwap} />
        ) : (
          <CommitSummary commit={commit} tags={tags} notes={notes} />
        )}
      </div>
      <div className="column">
        {!other && <StashButtons id={commit.id} />}
        {limit.paths.length > 0 && (
          <div className="path-limit">
            <span className="truncate spacer muted" title={paths}>
              {limit.showsAll ? 'All files' : `Only ${paths}`}
            </span>
            <button type="button" className="link truncate" onClick={limit.toggle}>
              {limit.showsAll ? `Show only ${paths}` : 'Show all files'}
            </button>
          </div>
        )}
        {!!changes.document?.files.length && <DocumentFiles document={changes.document} />}
      </div>
    </div>
  );
}
