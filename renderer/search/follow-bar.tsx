import { History, X } from 'lucide-react';
import { displayName } from '../../core/service/model/text';
import { setRange, useHistory } from '../history/store';
import { IconButton } from '../ui/controls';
import { countOf } from '../ui/format';
import { Spinner } from '../ui/states';
import './search.css';

const namesShown = 3;

/** Above the graph while it follows a file or a folder. */
export default function FollowBar() {
  const view = useHistory((state) => state.view);
  if (!view?.paths.length) return null;
  const [name, ...earlier] = view.paths.map((path) =>
    displayName(path.replace(/^:\(literal\)/, '')),
  );
  const more = earlier.length - namesShown;
  return (
    <div className="pane-bar search-results" role="group" aria-label="File history">
      {view.isComplete ? <History size={14} aria-hidden /> : <Spinner />}
      <span className="truncate spacer" title={[name, ...earlier].join('\n')}>
        History of <strong>{name}</strong>
        {earlier.length > 0 && (
          <span className="muted">
            , formerly {earlier.slice(0, namesShown).join(', ')}
            {more > 0 && ` and ${countOf(more, 'other')}`}
          </span>
        )}
      </span>
      <IconButton icon={X} label="Show All History" onClick={() => setRange([])} />
    </div>
  );
}
