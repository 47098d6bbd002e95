import { Button, IconButton } from '../ui/controls';
import { formatShortcut } from '../ui/shortcut';
import { currentAction, runAction, useActionsVersion } from './registry';

/** A button for a declared action: its icon alone, or with `label` beside it. */
export function ActionButton({ id, label }: { id: string; label?: string }) {
  useActionsVersion();
  const bound = currentAction(id);
  if (!bound?.icon) return null;
  const { title, icon, shortcut, disabled, checked } = bound;
  const shared = { icon, disabled, onClick: () => runAction(id) };
  if (!label) return <IconButton {...shared} label={title} shortcut={shortcut} pressed={checked} />;
  const count = bound.action.toolbar?.count?.() ?? 0;
  const hint = shortcut ? `${title} (${formatShortcut(shortcut)})` : title;
  return (
    <Button {...shared} variant="quiet" title={hint} aria-pressed={checked}>
      <span className="action-label">{label}</span>
      {count > 0 && (
        <span className="action-count" aria-hidden>
          {count > 99 ? '99+' : count}
        </span>
      )}
    </Button>
  );
}
