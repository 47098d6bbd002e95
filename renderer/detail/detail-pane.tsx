import { useMemo, useState } from 'react';
import type { Base } from '../../core/service/contract/detail';
import { displayName } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { DocumentFiles } from '../diff/files/document-files';
import { useDiffOptions } from '../diff/options';
import { useHistory } from '../history/store';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import { Split } from '../ui/split';
import { ErrorState, LoadingState } from '../ui/states';
import { ChangesSide, MaximiseButton } from './changes-side';
import { CommitSummary, useRefsAt } from './commit-summary';
import { ComparisonSummary } from './comparison-summary';
import './detail-pane.css';
import { maximisedPreference } from './maximised';
import { useCommit, type CommitRequest, type ShownCommit } from './use-commit';

export interface CommitSelection {
  id: string;
  /** The older of two selected commits. */
  compareWith?: string;
}

/** What the user chose for one selection; it lapses with the next. */
interface Choice {
  selection: CommitSelection | null;
  base?: Base;
  isSwapped?: boolean;
}

const mostTags = 12;

export function DetailPane({ selection }: { selection: CommitSelection | null }) {
  const [lastChoice, setChoice] = useState<Choice>({ selection: null });
  const [attempt, setAttempt] = useState(0);
  const choice = lastChoice.selection === selection ? lastChoice : { selection };
  const [isMaximised] = usePreference(maximisedPreference, false);
  const limit = usePathLimit();
  const request = useRequest(choice, limit.showsAll ? [] : limit.paths);
  const outcome = useCommit(request, attempt);
  const retry = () => setAttempt(attempt + 1);
  const isCurrent = outcome?.request === request;
  return (
    <section
      className="column detail-pane"
      aria-label="Commit"
      aria-busy={!isCurrent}
      data-shown-commit={outcome?.request.id}
    >
      {!outcome ? (
        <LoadingState label="Reading the commit" />
      ) : 'failure' in outcome ? (
        <ErrorState
          title="This commit cannot be read"
          failure={outcome.failure}
          actions={
            <>
              <Button onClick={retry}>Try again</Button>
              <MaximiseButton />
            </>
          }
        />
      ) : (
        <Split
          name={isMaximised ? 'detail-maximised' : 'detail'}
          label="Resize the commit and its files"
          orientation="horizontal"
          defaultSize={isMaximised ? '26%' : '35%'}
          minSizes={[240, 360]}
          first={
            <CommitSide
              shown={outcome}
              limit={limit}
              onSwap={() => setChoice({ selection, isSwapped: !choice.isSwapped })}
            />
          }
          second={
            <ChangesSide
              shown={outcome}
              onBase={(base) => setChoice({ selection, base })}
              onRetry={retry}
            />
          }
        />
      )}
    </section>
  );
}

interface CommitSideProps {
  shown: ShownCommit;
  limit: ReturnType<typeof usePathLimit>;
  onSwap: () => void;
}

function CommitSide({ shown: { commit, other, tags, changes }, limit, onSwap }: CommitSideProps) {
  const paths = limit.paths.map(displayName).join(', ');
  return (
    <div className="commit-side">
      <div
        key={other ? 'comparison' : commit.id}
        className="commit-about selectable"
        role="group"
        aria-label="Summary"
        tabIndex={0}
      >
        {other ? (
          <ComparisonSummary from={other} to={commit} onSwap={onSwap} />
        ) : (
          <CommitSummary commit={commit} tags={tags} />
        )}
      </div>
      <div className="column">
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

/** The paths that the graph is limited to, and whether the user wants to see beyond them. */
function usePathLimit() {
  const key = useHistory(({ view }) => JSON.stringify(view?.paths ?? []));
  const [liftedFor, setLiftedFor] = useState<string | null>(null);
  const showsAll = liftedFor === key;
  return {
    paths: JSON.parse(key) as string[],
    showsAll,
    toggle: () => setLiftedFor(showsAll ? null : key),
  };
}

/** The same object for as long as it asks the same, whatever else refreshes. */
function useRequest({ selection, base, isSwapped }: Choice, paths: string[]): CommitRequest | null {
  const options = useDiffOptions();
  const { id, compareWith } = selection ?? {};
  const [to, from] = isSwapped ? [compareWith, id] : [id, compareWith];
  const isStash = useRefs(({ stashes }) => stashes.some((stash) => stash.id === id));
  const tags = useRefsAt(id)
    .flatMap(({ kind, name }) => (kind === 'tag' ? name : []))
    .slice(0, mostTags);
  const key = JSON.stringify(
    to ? { id: to, base: from ? { id: from } : base, isStash, tags, paths, options } : null,
  );
  return useMemo(() => JSON.parse(key) as CommitRequest | null, [key]);
}
