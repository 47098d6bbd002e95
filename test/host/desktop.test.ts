import { expect, test, vi } from 'vitest';
import { menuTemplate } from '../../electron/desktop/menu-template';
import { placeWindow } from '../../electron/desktop/window-state';

const laptop = { x: 0, y: 25, width: 1280, height: 775 };
const monitor = { x: 1280, y: 0, width: 2560, height: 1440 };
const onMonitor = { x: 1400, y: 100, width: 1600, height: 1000 };
const remembered = { ...onMonitor, maximized: false };

test('a window returns to its place, or to a screen that is still there', () => {
  expect(placeWindow(remembered, [laptop, monitor], [])).toEqual(onMonitor);
  expect(placeWindow(remembered, [laptop], [])).toEqual(laptop);
  expect(placeWindow(undefined, [monitor], [])).toEqual({
    x: 1840,
    y: 270,
    width: 1440,
    height: 900,
  });
});

test('a new window does not hide another exactly', () => {
  const second = placeWindow(remembered, [monitor], [onMonitor]);
  const third = placeWindow(remembered, [monitor], [second, onMonitor]);
  expect([second.x, third.x]).toEqual([1428, 1456]);
});

function menus(isMac: boolean, ...items) {
  const context = { isMac, run: vi.fn(), editText: vi.fn() };
  const complete = items.map((item) => ({ title: item.id, group: '', enabled: true, ...item }));
  const template = menuTemplate(complete, context);
  return { ...context, of: (label) => template.find((menu) => menu.label === label)?.submenu };
}

test('actions stand in their menu by group, and an empty menu is left out', () => {
  const { of, run } = menus(
    false,
    { id: 'back', menu: 'go', group: 'steps', shortcut: 'Alt+ArrowLeft' },
    { id: 'head', menu: 'go', group: 'places', title: 'Head & tail', shortcut: 'Mod+H' },
    { id: 'next', menu: 'go', group: 'steps', enabled: false, checked: true },
  );
  expect(of('&Go')).toMatchObject([
    { id: 'back', accelerator: 'Alt+Left', registerAccelerator: false },
    { id: 'next', enabled: false, type: 'checkbox', checked: true },
    { type: 'separator' },
    { label: 'Head && tail', accelerator: 'CommandOrControl+H' },
  ]);
  expect(of('&Repository')).toBeUndefined();
  of('&Go')[0].click(null, null, {});
  expect(run).toHaveBeenCalledExactlyOnceWith('back');
});

test('on macOS, the undo key in a text field undoes typing and never an operation', () => {
  const { of, run, editText } = menus(true, { id: 'undo', menu: 'edit', shortcut: 'Mod+Z' });
  const undo = of('&Edit').find(({ id }) => id === 'undo');
  undo.click(null, null, { triggeredByAccelerator: true });
  expect(editText).toHaveBeenCalledExactlyOnceWith('undo');
  expect(run).not.toHaveBeenCalled();
  expect(of('&Edit').map(({ role }) => role)).not.toContain('undo');
});
