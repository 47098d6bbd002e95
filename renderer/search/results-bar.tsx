import { CircleAlert, Search, SearchX, X } from 'lucide-react';
import { revealControls } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { useHistory } from '../history/store';
import { Button, IconButton, Segmented } from '../ui/controls';
import { countOf, formatCount } from '../ui/format';
import { Spinner } from '../ui/states';
import { changeQuery } from './commands';
import { ModeButtons } from './mode-buttons';
import './search.css';
import { searchNow, setFiltering, stopSearch } from './session';
import { hitNumberOf, useSearch, type SearchRun } from './store';

const showings = [
  { value: false, label: 'All commits' },
  { value: true, label: 'Only matches' },
];

function describe({ status, count, searched, total }: SearchRun, nth: number): [string, string] {
  const matches = countOf(count, 'match', 'matches');
  const found = nth >= 0 && nth < count ? `${formatCount(nth + 1)} of ${matches}` : matches;
  const share = `${formatCount(searched)} of ${countOf(total, 'commit')}`;
  if (status === 'done')
    return [count > 0 ? found : 'No matches', `in ${countOf(total, 'commit')}`];
  if (status === 'stopped') return ['Stopped', total > 0 ? `with ${matches} in ${share}` : ''];
  return [count > 0 ? found : 'Searching', total > 0 ? `in ${share} so far` : ''];
}

/** Above the graph while there is a search. */
export default function ResultsBar() {
  const run = useSearch((state) => state.run);
  const filters = useSearch((state) => state.filters);
  const row = useHistory(({ selection }) => selection?.row ?? -1);
  const nth = useSearch((state) => hitNumberOf(state, row));
  if (!run) return null;
  const { status, failure, count, searched, total } = run;
  const [headline, detail] = describe(run, nth);
  const Icon = failure ? CircleAlert : count > 0 ? Search : SearchX;
  return (
    <div className={`pane-bar search-results ${status}`} role="group" aria-label="Search results">
      {status === 'running' ? <Spinner /> : <Icon size={14} aria-hidden />}
      {failure ? (
        <span className="truncate selectable" role="alert" title={failure.message}>
          {revealControls(failure.message)}
        </span>
      ) : (
        <span className="truncate" role="status" aria-busy={status === 'running'}>
          <strong>{headline}</strong> <span className="muted">{detail}</span>
        </span>
      )}
      {status === 'running' && (
        <Button size="small" className="search-stop" onClick={stopSearch}>
          Stop
        </Button>
      )}
      {status === 'stopped' && (
        <Button size="small" onClick={searchNow}>
          Search Again
        </Button>
      )}
      <span className="spacer" />
      <ActionButton id="search.previous" />
      <ActionButton id="search.next" />
      <ModeButtons />
      <Segmented label="Show" value={filters} options={showings} onChange={setFiltering} />
      <IconButton icon={X} label="End the search" onClick={() => changeQuery({ text: '' })} />
      {status === 'running' && total > 0 && (
        <span className="search-progress" style={{ scale: `${searched / total} 1` }} />
      )}
    </div>
  );
}
