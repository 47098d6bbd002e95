import type { MenuItemConstructorOptions as Entry } from 'electron';
import type { MenuItem } from '../../core/service/contract/app';

interface MenuContext {
  isMac: boolean;
  run: (id: string) => void;
  /** Does to the focused text field what the key would do without our menu. */
  editText: (command: 'undo' | 'redo') => void;
}

const textCommands: Record<string, 'undo' | 'redo'> = { 'Mod+Z': 'undo', 'Mod+Shift+Z': 'redo' };

/** The window's actions, menu by menu and group by group, among the system's standard entries. */
export function menuTemplate(items: MenuItem[], context: MenuContext): Entry[] {
  const { isMac } = context;
  const roles = (...names: Entry['role'][]) => names.map((role): Entry => ({ role }));
  const unlessTaken = (shortcut: string, role: Entry['role']) =>
    items.some((item) => item.shortcut === shortcut) ? [] : roles(role);
  const own = (name: MenuItem['menu']) => {
    const ofMenu = items.filter((item) => item.menu === name);
    return [...new Set(ofMenu.map((item) => item.group))].map((group) =>
      ofMenu.filter((item) => item.group === group).map((item) => entryFor(item, context)),
    );
  };
  const undoRoles = [...unlessTaken('Mod+Z', 'undo'), ...unlessTaken('Mod+Shift+Z', 'redo')];
  const closeRoles = [...unlessTaken('Mod+W', 'close'), ...(isMac ? [] : roles('quit'))];
  return [
    ...(isMac ? roles('appMenu') : []),
    ...menu('&File', [...own('file'), closeRoles]),
    ...menu('&Edit', [undoRoles, ...own('edit'), roles('cut', 'copy', 'paste', 'selectAll')]),
    ...menu('&View', [...own('view'), roles('togglefullscreen', 'toggleDevTools')]),
    ...menu('&Go', own('go')),
    ...menu('&Repository', own('repository')),
    ...(isMac ? roles('windowMenu') : []),
    ...menu('&Help', [...own('help'), isMac ? [] : roles('about')]),
  ];
}

function menu(label: string, groups: Entry[][]): Entry[] {
  const submenu = groups
    .filter((group) => group.length > 0)
    .flatMap((group): Entry[] => [{ type: 'separator' }, ...group])
    .slice(1);
  return submenu.length > 0 ? [{ label, submenu }] : [];
}

function entryFor(item: MenuItem, { isMac, run, editText }: MenuContext): Entry {
  const textCommand = isMac ? textCommands[item.shortcut ?? ''] : undefined;
  return {
    id: item.id,
    label: item.title.replaceAll('&', '&&'),
    enabled: item.enabled || textCommand !== undefined,
    ...(item.checked === undefined ? {} : { type: 'checkbox', checked: item.checked }),
    accelerator: acceleratorFor(item.shortcut, isMac),
    registerAccelerator: false,
    click: (_entry, _window, event) => {
      // macOS sends the menu every key that the page left alone, as it does in a text field.
      if (isMac && event.triggeredByAccelerator) return textCommand && editText(textCommand);
      if (item.enabled) run(item.id);
    },
  };
}

function acceleratorFor(shortcut: string | undefined, isMac: boolean): string | undefined {
  // A key with no modifier would be taken from text fields on macOS.
  if (shortcut === undefined || (isMac && !/^(Mod|Ctrl)\+|^F\d/.test(shortcut))) return undefined;
  return shortcut
    .replace('Mod+', 'CommandOrControl+')
    .replace('Arrow', '')
    .replace(/(^|\+)\+$/, '$1Plus');
}
