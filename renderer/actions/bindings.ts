import type { MenuItem } from '../../core/service/contract/app';
import { call, onEvent } from '../api/client';
import { isDialogOpen } from '../ui/dialog';
import { matchesShortcut } from '../ui/shortcut';
import { reportFailure } from '../ui/toasts';
import { currentActions, runAction, useActionsVersion } from './registry';

const menuDelayMilliseconds = 150;
/** In a text field these edit the text. */
const editingShortcuts = /^(Mod\+(Shift\+)?([ACVXYZ]|Backspace)|.*\+(Left|Right))$/;

export function bindKeyboard(): void {
  window.addEventListener('keydown', (event) => {
    const target = event.target as HTMLElement;
    if (event.defaultPrevented || isDialogOpen() || target.closest('[role=menu]')) return;
    const isTyping = target.isContentEditable || target.matches('textarea, input[type=text]');
    const candidates = currentActions().filter(
      ({ shortcut, disabled }) =>
        shortcut &&
        !disabled &&
        matchesShortcut(event, shortcut) &&
        (!isTyping || (/^(Mod|Alt)|F\d+$/.test(shortcut) && !editingShortcuts.test(shortcut))),
    );
    const bound = candidates.find(({ action }) => !action.leavesKey?.()) ?? candidates.at(0);
    if (!bound) return;
    event.preventDefault();
    bound.run();
  });
}

export function bindNativeMenu(): void {
  let lastSent = '';
  let timer: ReturnType<typeof setTimeout> | undefined;
  const send = () => {
    const items = currentActions().flatMap(({ action, disabled, checked }): MenuItem[] => {
      const { id, title, menu, group, shortcut } = action;
      return menu ? [{ id, title, menu, group, shortcut, enabled: !disabled, checked }] : [];
    });
    const description = JSON.stringify(items);
    if (description !== lastSent) call('app.setMenu', { items }).catch(reportFailure);
    lastSent = description;
  };
  useActionsVersion.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(send, menuDelayMilliseconds);
  });
  onEvent('menu-action', ({ id }) => !isDialogOpen() && runAction(id));
  send();
}
