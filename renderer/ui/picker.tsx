import { Command } from 'cmdk';
import { Check, Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { Shortcut } from './controls';
import { Dialog } from './dialog';
import type { MenuEntry } from './menu';
import './picker.css';

export interface PickerItem extends MenuEntry {
  key: string;
}

interface PickerProps {
  title: string;
  placeholder: string;
  text: string;
  onTextChange: (text: string) => void;
  /** Already filtered, best first. */
  items: PickerItem[];
  onClose: () => void;
  /** Shown between the input and the list. */
  children?: ReactNode;
}

/** A dialog in which one types, and picks from what matches. */
export function Picker({
  title,
  placeholder,
  text,
  onTextChange,
  items,
  onClose,
  children,
}: PickerProps) {
  return (
    <Dialog bare title={title} width={560} onClose={onClose}>
      <Command className="picker" label={title} shouldFilter={false} vimBindings={false} loop>
        <div className="picker-input">
          <Search size={16} aria-hidden />
          <Command.Input
            autoFocus
            placeholder={placeholder}
            value={text}
            onValueChange={onTextChange}
          />
        </div>
        {children}
        <Command.List label={title}>
          <Command.Empty className="muted">Nothing matches.</Command.Empty>
          {items.map((item) => {
            const Icon = item.checked ? Check : item.icon;
            return (
              <Command.Item
                key={item.key}
                value={item.key}
                className="menu-item"
                onSelect={item.run}
              >
                <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>
                <span className="truncate spacer">{item.title}</span>
                {item.shortcut && <Shortcut keys={item.shortcut} />}
              </Command.Item>
            );
          })}
        </Command.List>
      </Command>
    </Dialog>
  );
}
