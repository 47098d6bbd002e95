import type { Rectangle } from 'electron';
import type { WindowState } from '../session/settings';

export const smallestSize = { width: 720, height: 480 };
const firstSize = { width: 1440, height: 900 };
const cascadeStep = 28;

/**
 * Where a new window goes: where the last one was, but on a screen that is still there, and not
 * exactly on top of another. `screens` are work areas, the primary one first.
 */
export function placeWindow(
  remembered: WindowState | undefined,
  screens: Rectangle[],
  others: Rectangle[],
): Rectangle {
  const home = remembered && screens.find((area) => holdsCentre(area, remembered));
  const area = home ?? screens[0];
  const wanted = remembered ?? firstSize;
  const width = Math.min(Math.max(wanted.width, smallestSize.width), area.width);
  const height = Math.min(Math.max(wanted.height, smallestSize.height), area.height);
  let x = home ? remembered.x : area.x + Math.round((area.width - width) / 2);
  let y = home ? remembered.y : area.y + Math.round((area.height - height) / 2);
  while (others.some((other) => other.x === x && other.y === y)) {
    x += cascadeStep;
    y += cascadeStep;
  }
  x = Math.max(area.x, Math.min(x, area.x + area.width - width));
  y = Math.max(area.y, Math.min(y, area.y + area.height - height));
  return { x, y, width, height };
}

function holdsCentre(area: Rectangle, { x, y, width, height }: Rectangle): boolean {
  const across = x + width / 2 - area.x;
  const down = y + height / 2 - area.y;
  return across >= 0 && across < area.width && down >= 0 && down < area.height;
}
