import { FlaskConical, X } from 'lucide-react';
import { useState } from 'react';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { openPanel } from '../bisect/store';
import { askToMerge } from '../merge/merge-dialog';
import { useOperation } from '../merge/store';
import { useRefs } from '../refs/store';
import { Button, IconButton } from '../ui/controls';

/** In the sample repository, invites the user to try its merge. */
export function SampleHint() {
  const [isDismissed, setDismissed] = useState(false);
  const { branch, id } = useRefs((state) => state.head);
  const isBusy = useOperation((state) => state.status !== null);
  // Asked anew wherever HEAD goes.
  return (
    !isDismissed &&
    !isBusy &&
    id && <Invitation key={`${branch} ${id}`} onDismiss={() => setDismissed(true)} />
  );
}

function Invitation({ onDismiss }: { onDismiss: () => void }) {
  const { answer: hint } = useAnswer('sample.hint', {});
  const ref = useRefs(({ refs }) =>
    hint ? refs.find(({ name }) => name === hint.branch) : undefined,
  );
  if (!ref) return null;
  return (
    <section className="operation-banner" aria-label="Sample repository">
      <FlaskConical size={15} aria-hidden />
      <strong>This is a sample, for trying things.</strong>
      <span className="truncate spacer">
        Drag {displayName(ref.shortName)} onto main to merge it, and resolve its conflicts.
      </span>
      <Button size="small" variant="primary" onClick={() => void askToMerge({ id: ref.id, ref })}>
        Try the Merge
      </Button>
      <Button size="small" onClick={openPanel}>
        Hunt a Bug
      </Button>
      <IconButton size="small" icon={X} label="Hide this hint" onClick={onDismiss} />
    </section>
  );
}
