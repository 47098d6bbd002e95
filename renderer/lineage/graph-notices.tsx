import { unfoldAll } from '../history/folds';
import { useHistory } from '../history/store';
import { Button } from '../ui/controls';
import { countOf, shortId } from '../ui/format';
import { Notice } from '../ui/states';
import { setHighlight, useHighlight } from './highlight';

/** Says what the graph is hiding or dimming, and offers the way back. */
export function GraphNotices() {
  const foldedCount = useHistory(({ view }) => view?.foldedCount ?? 0);
  const isOn = useHighlight((state) => state.isOn);
  const highlighted = useHistory(({ selection }) => isOn && selection?.id);
  if (!highlighted && foldedCount === 0) return null;
  const actions = (
    <>
      {foldedCount > 0 && (
        <Button size="small" onClick={() => void unfoldAll()}>
          Unfold All
        </Button>
      )}
      {highlighted && (
        <Button size="small" onClick={() => setHighlight(false)}>
          Stop Highlighting
        </Button>
      )}
    </>
  );
  return (
    <Notice flush actions={actions}>
      {foldedCount > 0 && `${countOf(foldedCount, 'commit')} folded into merges. `}
      {highlighted && `Highlighting the ancestors and descendants of ${shortId(highlighted)}.`}
    </Notice>
  );
}
