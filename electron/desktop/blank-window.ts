import { join } from 'node:path';
import { BrowserWindow } from 'electron';
import { lockedPreferences, pageAddress } from './lock-down';

let spare: BrowserWindow | undefined;

/** Lets Chromium start the page's process while the rest of Plait loads. */
export function keepSpareWindow(appFolder: string): void {
  spare = takeBlankWindow(appFolder);
}

/** A hidden window whose page has begun to load. Listen to the page before this task ends. */
export function takeBlankWindow(appFolder: string): BrowserWindow {
  const taken = spare;
  spare = undefined;
  if (taken) return taken;
  const window = new BrowserWindow({
    show: false,
    // To paint, the page would wait for the graphics process before it ran any script.
    paintWhenInitiallyHidden: false,
    webPreferences: { ...lockedPreferences, preload: join(appFolder, 'dist/preload/index.cjs') },
  });
  // Rejects only when the window closes or reloads meanwhile.
  window.loadURL(pageAddress).catch(() => {});
  return window;
}
