import { Shortcut } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { currentActions } from './registry';
import './shortcuts-dialog.css';

type Entry = [title: string, keys: string];

const headings = {
  file: 'File',
  edit: 'Edit',
  view: 'View',
  go: 'Go',
  repository: 'Repository',
  help: 'Help',
};
const listKeys: Entry[] = [
  ['Next or previous commit', 'J / K'],
  ['Newest or oldest commit', 'Home / End'],
  ['Compare two commits', 'Mod+Click'],
  ['Compare with the next', 'Shift+Down'],
  ['Fold or unfold a merge', 'Left / Right'],
  ['Fold all merges', 'Shift+Left'],
  ['Unfold all merges', 'Shift+Right'],
  ['Context menu', 'Shift+F10'],
];

export function ShortcutsDialog({ close }: { close: () => void }) {
  const sections = new Map<string, Entry[]>(
    Object.values(headings).map((heading) => [heading, []]),
  );
  sections.set('In lists', listKeys).set('Other', []);
  for (const { action } of currentActions()) {
    if (action.shortcut) {
      sections
        .get(action.menu ? headings[action.menu] : 'Other')!
        .push([action.title, action.shortcut]);
    }
  }
  return (
    <Dialog title="Keyboard shortcuts" width={920} onClose={close}>
      <div className="shortcuts">
        {[...sections]
          .filter(([, entries]) => entries.length > 0)
          .map(([heading, entries]) => (
            <section key={heading}>
              <h3>{heading}</h3>
              {entries.map(([title, keys]) => (
                <p key={title}>
                  <span className="truncate">{title.replace(/…$/, '')}</span>
                  <Shortcut keys={keys} />
                </p>
              ))}
            </section>
          ))}
      </div>
    </Dialog>
  );
}
