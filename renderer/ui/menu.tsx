import { Check, ChevronRight, type LucideIcon } from 'lucide-react';
import { ContextMenu as Context, DropdownMenu as Dropdown } from 'radix-ui';
import { Fragment, useRef, type KeyboardEvent, type MouseEvent, type ReactElement } from 'react';
import { Shortcut } from './controls';
import './menu.css';

export interface MenuEntry {
  title: string;
  icon?: LucideIcon;
  shortcut?: string;
  /** A line is drawn wherever this changes. What follows a slash is the title of a submenu. */
  group?: string;
  checked?: boolean;
  disabled?: boolean;
  danger?: boolean;
  run: () => void;
}

interface MenuProps {
  /** Called when the menu opens. */
  entries: () => MenuEntry[];
  children: ReactElement;
}

/** Opens from its child, which is a button. */
export function DropdownMenu({ entries, children }: MenuProps) {
  const { choose, runChosen } = useChoice();
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>{children}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content
          className="menu"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={runChosen}
        >
          <Entries parts={Dropdown} entries={entries} choose={choose} />
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}

/** One menu serves a whole list: its rows note what was clicked in their own `onContextMenu`. */
export function ContextMenu({ entries, children }: MenuProps) {
  const { choose, runChosen } = useChoice();
  const skipIfEmpty = (event: MouseEvent) => entries().length === 0 && event.preventDefault();
  return (
    <Context.Root modal={false}>
      <Context.Trigger asChild onContextMenu={skipIfEmpty}>
        {children}
      </Context.Trigger>
      <Context.Portal>
        <Context.Content className="menu" collisionPadding={8} onCloseAutoFocus={runChosen}>
          <Entries parts={Context} entries={entries} choose={choose} />
        </Context.Content>
      </Context.Portal>
    </Context.Root>
  );
}

/** Handles the menu key and Shift+F10 in a list, where focus is on the list and not on a row. */
export function openContextMenuOn(event: KeyboardEvent, rowId: string): boolean {
  const row = document.getElementById(rowId);
  if (!row || !(event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey)))
    return false;
  const { left, bottom } = row.getBoundingClientRect();
  const at = { bubbles: true, cancelable: true, clientX: left + 48, clientY: bottom };
  row.dispatchEvent(new window.MouseEvent('contextmenu', at));
  return true;
}

/** An entry runs only after its menu has handed focus back, so that a dialog can take it. */
function useChoice() {
  const chosen = useRef<MenuEntry | null>(null);
  return {
    choose: (entry: MenuEntry) => void (chosen.current = entry),
    runChosen: () => {
      if (chosen.current) queueMicrotask(chosen.current.run);
      chosen.current = null;
    },
  };
}

interface EntriesProps extends Pick<MenuProps, 'entries'> {
  parts: typeof Dropdown | typeof Context;
  choose: (entry: MenuEntry) => void;
}

function Entries({ parts, entries, choose }: EntriesProps) {
  const groups: MenuEntry[][] = [];
  for (const entry of entries()) {
    const last = groups.at(-1);
    if (last && last[0].group === entry.group) last.push(entry);
    else groups.push([entry]);
  }
  return groups.map((group, nth) => {
    const items = group.map((entry, at) => <Item key={at} {...{ parts, entry, choose }} />);
    const submenu = group.length > 1 && group[0].group?.split('/').at(1);
    return (
      <Fragment key={nth}>
        {nth > 0 && <parts.Separator className="menu-line" />}
        {submenu ? (
          <parts.Sub>
            <parts.SubTrigger className="menu-item">
              <Label icon={group[0].icon} title={submenu} />
              <ChevronRight size={14} className="muted" aria-hidden />
            </parts.SubTrigger>
            <parts.Portal>
              <parts.SubContent className="menu" alignOffset={-4} collisionPadding={8}>
                {items}
              </parts.SubContent>
            </parts.Portal>
          </parts.Sub>
        ) : (
          items
        )}
      </Fragment>
    );
  });
}

function Item({ parts, entry, choose }: Omit<EntriesProps, 'entries'> & { entry: MenuEntry }) {
  const Part = entry.checked === undefined ? parts.Item : parts.CheckboxItem;
  return (
    <Part
      className={`menu-item ${entry.danger ? 'danger' : ''}`}
      checked={entry.checked}
      disabled={entry.disabled}
      onSelect={() => choose(entry)}
    >
      <Label icon={entry.checked ? Check : entry.icon} title={entry.title} />
      {entry.shortcut && <Shortcut keys={entry.shortcut} />}
    </Part>
  );
}

function Label({ icon: Icon, title }: Pick<MenuEntry, 'icon' | 'title'>) {
  return (
    <>
      <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>
      <span className="truncate spacer">{title}</span>
    </>
  );
}
