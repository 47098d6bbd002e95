import { Shortcut } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { currentActions } from './registry';
import { listShortcuts } from './shortcut-list';
import './shortcuts-dialog.css';

export function ShortcutsDialog({ close }: { close: () => void }) {
  const sections = listShortcuts(currentActions().map(({ action }) => action));
  return (
    <Dialog title="Keyboard shortcuts" width={1320} onClose={close}>
      <div className="shortcuts" role="group" aria-label="Shortcuts" tabIndex={0}>
        {sections.map(({ title, entries }) => (
          <section key={title}>
            <h3>{title}</h3>
            {entries.map(([name, keys]) => (
              <p key={name}>
                <span>{name}</span>
                <Shortcut keys={keys} />
              </p>
            ))}
          </section>
        ))}
      </div>
    </Dialog>
  );
}
