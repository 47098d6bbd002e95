import { GitCommitVertical, SearchX } from 'lucide-react';
import { useMemo } from 'react';
import { revealControls } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { later } from '../app/later';
import { useRefs } from '../refs/store';
import { showAllRefs } from '../refs/visibility';
import { SearchBars } from '../search/search-bars';
import { useSearch } from '../search/store';
import { Button } from '../ui/controls';
import { countOf, shortId } from '../ui/format';
import { Split } from '../ui/split';
import { EmptyState, ErrorState, LoadingState, Notice } from '../ui/states';
import { CommitList } from './commit-list';
import './history-view.css';
import { loadHistory } from './loading';
import { RangeBar } from './range-bar';
import { setRange, useHistory } from './store';

const DetailPane = later(async () => (await import('../detail/detail-pane')).DetailPane);
const Timeline = later(
  async () => (await import('./timeline')).Timeline,
  <div className="timeline-place" />,
);

export function HistoryView() {
  const [isDetailMaximised] = usePreference('history.detailMaximised', false);
  const hasSelection = useHistory(
    ({ selection, view, failure }) => !!selection || (!view && !failure),
  );
  return (
    <Split
      name="history"
      label="Resize the graph"
      orientation="vertical"
      defaultSize="50%"
      minSizes={[160, 140]}
      first={!(isDetailMaximised && hasSelection) && <GraphPane />}
      second={hasSelection && <SelectedDetail />}
    />
  );
}

function SelectedDetail() {
  const selection = useHistory((state) => state.selection);
  const { other } = selection ?? {};
  const isOtherNewer = other && other.row < (selection?.row ?? 0);
  const [id, compareWith] = isOtherNewer ? [other.id, selection?.id] : [selection?.id, other?.id];
  return (
    <DetailPane selection={useMemo(() => (id ? { id, compareWith } : null), [id, compareWith])} />
  );
}

function GraphPane() {
  const [showsTimeline] = usePreference('history.timeline', true);
  const hasRows = useHistory(({ view, failure }) => (view ? view.rowCount > 0 : !failure));
  return (
    <section className="column" aria-label="History">
      <RangeBar />
      <SearchBars />
      {showsTimeline && hasRows && <Timeline />}
      <Commits />
      <Notices />
    </section>
  );
}

function Commits() {
  const view = useHistory((state) => state.view);
  const pages = useHistory((state) => state.pages);
  const failure = useHistory((state) => state.failure);
  const isUnborn = useRefs(
    ({ head, refs, problems }) => !head.id && refs.length + problems.length === 0,
  );
  const searchStatus = useSearch(({ only, run }) => only && run?.status);
  if (view && pages && view.rowCount > 0) return <CommitList view={view} pages={pages} />;
  if (failure)
    return (
      <ErrorState title="This history cannot be shown" failure={failure} actions={<WayOut />} />
    );
  if (!view) return <LoadingState label="Reading history" />;
  if (searchStatus === 'running') return <LoadingState label="Searching" />;
  if (searchStatus && !isUnborn) {
    return (
      <EmptyState icon={SearchX} title="No commit matches">
        To search what commits changed, put content: or lines: before the text.
      </EmptyState>
    );
  }
  return isUnborn ? (
    <EmptyState icon={GitCommitVertical} title="No commits yet">
      The first commit will appear here as soon as it is made.
    </EmptyState>
  ) : (
    <EmptyState icon={SearchX} title="No commits in this range" actions={<WayOut />} />
  );
}

function WayOut({ size }: { size?: 'small' }) {
  const isLimited = useHistory(
    ({ args, failure }) => args.length > 0 && failure?.code !== 'cancelled',
  );
  const showAll = () => {
    showAllRefs();
    setRange([]);
  };
  return (
    <Button size={size} onClick={isLimited ? showAll : () => void loadHistory('refresh')}>
      {isLimited ? 'Show All History' : 'Try Again'}
    </Button>
  );
}

/** Under the list, where their coming and going moves no row. */
function Notices() {
  const view = useHistory((state) => state.view);
  const failure = useHistory((state) => state.failure);
  const outsider = useHistory(({ selection }) => (selection?.row === null ? selection.id : null));
  const isStash = useRefs(({ stashes }) => stashes.some(({ id }) => id === outsider));
  const brokenRefs = useRefs((state) => state.problems);
  const problems = [...(view?.problems ?? []), ...brokenRefs];
  return (
    <div className="history-notices">
      {failure && !!view?.rowCount && (
        <Notice flush tone="danger" actions={<WayOut size="small" />}>
          {failure.message}
        </Notice>
      )}
      {problems.length > 0 && (
        <Notice flush tone="warning">
          Part of this repository cannot be read; the rest is shown.{' '}
          {revealControls(problems[0].message)}
          {problems.length > 1 && ` (${countOf(problems.length - 1, 'more problem')} like it.)`}
        </Notice>
      )}
      {outsider && !isStash && view?.isComplete && (
        <Notice
          flush
          actions={
            <Button size="small" onClick={() => setRange([outsider])}>
              Show Its History
            </Button>
          }
        >
          The selected commit, {shortId(outsider)}, is not in this view.
        </Notice>
      )}
    </div>
  );
}
