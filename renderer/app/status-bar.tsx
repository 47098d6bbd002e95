import { ActionButton } from '../actions/action-button';
import { useHistory } from '../history/store';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import { countOf, formatCount } from '../ui/format';
import { useJobs } from '../ui/jobs';
import { Spinner } from '../ui/states';

export function StatusBar() {
  const view = useHistory((state) => state.view);
  const isShallow = useRefs((state) => state.isShallow);
  const isBare = useRefs((state) => state.isBare);
  const jobs = useJobs((state) => state.jobs);
  return (
    <footer className="status-bar">
      {view?.isComplete && (
        <span data-commit-count={view.rowCount}>
          {countOf(view.rowCount + view.foldedCount, 'commit')}
        </span>
      )}
      {isShallow && <span>Shallow clone: older history was not fetched</span>}
      {isBare && <span>No working tree</span>}
      {jobs.map(({ key, progress: { label, done, total }, cancel }) => (
        <span key={key} className="status-job" role="status">
          <Spinner />
          {label}
          {done > 0 && `: ${formatCount(done)}${total ? ` of ${formatCount(total)}` : ''}`}
          <Button size="small" variant="quiet" onClick={cancel}>
            Cancel
          </Button>
        </span>
      ))}
      <span className="spacer" />
      <ActionButton id="app.shortcuts" />
    </footer>
  );
}
