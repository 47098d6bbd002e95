import { ArrowUpDown, Ellipsis, Flag, ListFilter, ScanSearch, X } from 'lucide-react';
import { useEffect } from 'react';
import type { BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { displayName, revealControls } from '../../core/service/model/text';
import { currentActions, runAction } from '../actions/registry';
import { useSidebarRoom } from '../app/sidebar-state';
import { useApp } from '../app/store';
import { Button, IconButton } from '../ui/controls';
import { focusView, isFocusLost } from '../ui/focus';
import { countOf, formatCount, shortId } from '../ui/format';
import { DropdownMenu } from '../ui/menu';
import { Boundary, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { Answers } from './answers';
import './bisect.css';
import './cards.css';
import { answer } from './commands';
import { Funnel } from './funnel';
import { Guide } from './guide';
import { ResultCard } from './result-card';
import { RunSection } from './run-section';
import { Section } from './section';
import { openPanel, useBisect, wordOf } from './store';
import { TestCard } from './test-card';
import { TouchedFiles } from './touched-files';

const logActions = () => currentActions().filter(({ group }) => group === '5-bisect-log');

export function BisectPanel() {
  const { isOpen, summary, failure, showsOnlySuspects } = useBisect();
  useSidebarRoom(isOpen);
  // The button that starts or ends a search goes away with the focus.
  const stage = summary?.stage;
  useEffect(() => {
    if (isFocusLost()) focusView();
  }, [isOpen, stage]);
  if (!isOpen) return null;
  return (
    <aside className="bisect" aria-label="Bisect">
      <header className="pane-bar">
        <ScanSearch size={15} aria-hidden />
        <h2 className="spacer">Bisect</h2>
        {summary?.candidates.length === 0 && (
          <Button
            size="small"
            variant="quiet"
            icon={Flag}
            onClick={() => runAction('bisect.finish')}
          >
            Finish
          </Button>
        )}
        {summary && (
          <IconButton
            size="small"
            icon={ListFilter}
            label="Show only suspects"
            pressed={showsOnlySuspects}
            onClick={() => runAction('bisect.onlySuspects')}
          />
        )}
        <DropdownMenu entries={logActions}>
          <IconButton size="small" icon={Ellipsis} label="Save or replay a log" />
        </DropdownMenu>
        <IconButton
          size="small"
          icon={X}
          label="Hide the panel"
          onClick={() => useBisect.setState({ isOpen: false })}
        />
      </header>
      {failure && (
        <Notice flush tone="danger">
          {failure.message}
        </Notice>
      )}
      <Boundary>{summary ? <Search bisect={summary} /> : <Guide />}</Boundary>
    </aside>
  );
}

function Search({ bisect }: { bisect: BisectSummary }) {
  const { test, suspectCount, candidates, warnings } = bisect;
  return (
    <div className="bisect-body">
      <div className="bisect-block">
        {suspectCount > 0 && <Tally bisect={bisect} />}
        {suspectCount > 0 && <Funnel bisect={bisect} />}
        <Impasse bisect={bisect} />
        {test && <TestCard {...{ bisect, test }} />}
        {candidates.length > 0 && <ResultCard bisect={bisect} />}
        {warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {warning}
          </Notice>
        ))}
      </div>
      {test && <RunSection bisect={bisect} />}
      <Answers bisect={bisect} />
      {suspectCount > 1 && (
        <Section title="Files the suspects touch">
          <TouchedFiles key={[bisect.bad, ...bisect.good].join()} suspectCount={suspectCount} />
        </Section>
      )}
    </div>
  );
}

function Tally({ bisect }: { bisect: BisectSummary }) {
  const { answers, suspectCount, stepsLeft, test, paths, firstParent } = bisect;
  const counts = answers.flatMap(({ remaining }) => remaining ?? []);
  const limits = [
    ...(firstParent ? ['first parents'] : []),
    ...(paths.length > 0 ? [`changes to ${paths.map(displayName).join(', ')}`] : []),
  ];
  return (
    <div>
      <p className="bisect-tally" role="status">
        <strong>{formatCount(suspectCount)}</strong>
        <span className="spacer">
          {test
            ? suspectCount === 1
              ? ' suspect '
              : ' suspects '
            : ` of ${countOf(counts[0] ?? suspectCount, 'suspect')} `}
        </span>
        <span className="muted">
          {test
            ? `about ${countOf(stepsLeft, 'step')} left`
            : `after ${countOf(Math.max(0, counts.length - 1), 'answer')}`}
        </span>
      </p>
      {limits.length > 0 && <p className="field-hint">Only {limits.join(', and ')}</p>}
    </div>
  );
}

/** Why there is nothing to test, short of an end. */
function Impasse({ bisect }: { bisect: BisectSummary }) {
  const { stage, contradiction } = bisect;
  if (stage === 'empty') {
    return (
      <Notice tone="warning">
        No suspect that is left changes the paths, so the cause lies elsewhere. Finish, and start
        again with other paths.
      </Notice>
    );
  }
  if (stage === 'waiting') {
    const missing = [
      ...(bisect.bad ? [] : ['bad' as const]),
      ...(bisect.good.length > 0 ? [] : ['good' as const]),
    ];
    return (
      <Notice>
        Right-click a commit in the graph to mark{' '}
        {missing.map((it) => `one as ${wordOf(it, bisect)}`).join(', and ')}.
      </Notice>
    );
  }
  if (!contradiction) return null;
  const { good, bad, message, canSwap } = contradiction;
  const set = (changes: { id: string; verdict: Verdict | null }[]) => () =>
    void answer(changes).catch(reportFailure);
  const swapped = [
    { id: bad, verdict: 'good' as const },
    { id: good, verdict: 'bad' as const },
  ];
  return (
    <Notice tone="warning">
      {revealControls(message)}
      <div className="bisect-buttons">
        {canSwap && (
          <Button size="small" icon={ArrowUpDown} onClick={set(swapped)}>
            Swap Them
          </Button>
        )}
        {[...new Set([good, bad])].map((id) => (
          <Button key={id} size="small" onClick={set([{ id, verdict: null }])}>
            Unmark {shortId(id)}
          </Button>
        ))}
      </div>
    </Notice>
  );
}

/** Explains the detached HEAD wherever the panel is out of sight. */
export function BisectBanner() {
  const { summary, isOpen } = useBisect();
  const isInHistory = useApp(({ viewId }) => viewId === 'history');
  if (!summary || (isOpen && isInHistory)) return null;
  const { test, suspectCount, candidates } = summary;
  const news = test
    ? `${countOf(suspectCount, 'suspect')} left`
    : candidates.length > 0
      ? 'The search is over'
      : 'It needs your attention';
  return (
    <section className="operation-banner" aria-label="Bisect in progress">
      <ScanSearch size={15} aria-hidden />
      <strong>Bisecting</strong>
      <span className="truncate spacer">{news}</span>
      <Button size="small" variant="primary" onClick={openPanel}>
        Show
      </Button>
      <Button size="small" onClick={() => runAction('bisect.finish')}>
        Finish
      </Button>
    </section>
  );
}
