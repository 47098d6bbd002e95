import { Archive } from 'lucide-react';
import { displayLine } from '../../core/service/model/text';
import { actionsOn } from '../actions/registry';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import './stash-buttons.css';

const labels: Record<string, string | undefined> = {
  'stash.pop': 'Pop',
  'stash.apply': 'Apply',
  'stash.drop': 'Drop',
};

/** What can be done with a stash that is on show. Nothing for any other commit. */
export function StashButtons({ id }: { id: string }) {
  const stash = useRefs(({ stashes }) => stashes.find((it) => it.id === id));
  if (!stash) return null;
  return (
    <div
      className="pane-bar stash-buttons"
      role="group"
      aria-label={`Stash ${displayLine(stash.message)}`}
    >
      <Archive size={14} aria-hidden />
      <span className="truncate spacer muted">{`stash@{${stash.position}}`}</span>
      {actionsOn('stash', stash).map(
        ({ action, title, run }) =>
          labels[action.id] && (
            <Button key={action.id} size="small" title={title} onClick={run}>
              {labels[action.id]}
            </Button>
          ),
      )}
    </div>
  );
}
