import { startup } from '../api/startup';

/** Shortcuts are written as `Mod+Shift+K`, `Alt+Left` or `?`. Mod is Cmd on macOS, else Ctrl. */

const isMac = startup.platform === 'darwin';
const arrows: Record<string, string> = { Up: '↑', Down: '↓', Left: '←', Right: '→' };
const macSymbols: Record<string, string> = { Mod: '⌘', Shift: '⇧', Alt: '⌥', Enter: '↩' };

export function formatShortcut(shortcut: string): string {
  const keys = shortcut.replace(/\b(Up|Down|Left|Right)\b/g, (key) => arrows[key]).split('+');
  if (isMac) return keys.map((key) => macSymbols[key] ?? key).join('');
  return keys.map((key) => (key === 'Mod' ? 'Ctrl' : key)).join('+');
}

export function hasModKey(event: { metaKey: boolean; ctrlKey: boolean }): boolean {
  return isMac ? event.metaKey : event.ctrlKey;
}

export function matchesShortcut(event: KeyboardEvent, shortcut: string): boolean {
  const modifiers = shortcut.split('+');
  const key = modifiers.pop()!;
  // Alt and non-Latin layouts change the character, so fall back to the key's position.
  const typed = /^[\x20-\x7e]+$/.test(event.key)
    ? event.key
    : event.code.replace(/^(Key|Digit)/, '');
  // Whether a symbol needs Shift depends on the layout.
  const isSymbol = /^\W$/.test(key);
  return (
    typed
      .replace(/^Arrow/, '')
      .replace(' ', 'Space')
      .toLowerCase() === key.toLowerCase() &&
    hasModKey(event) === modifiers.includes('Mod') &&
    event.altKey === modifiers.includes('Alt') &&
    (isSymbol || event.shiftKey === modifiers.includes('Shift'))
  );
}

/** The side buttons, by `MouseEvent.button`. */
export const mouseButtons: Record<number, 'back' | 'forward' | undefined> = {
  3: 'back',
  4: 'forward',
};
