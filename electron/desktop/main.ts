// Chromium starts nothing until this script ends, so it holds only what must come first.
import { join } from 'node:path';
import { app, Menu } from 'electron';
import {
  currentLaunch,
  desktopArguments,
  leaveLaunchFolder,
  unpackArguments,
} from '../launcher/launch';
import { isMergeToolRun } from '../launcher/merge-tool-arguments';
import { resolveDemo } from '../session/sample';
import { keepSpareThread } from '../session/spare-thread';
import { dataFolder, defaultPaths, userFolders } from '../session/user-folders';
import { enableCodeCache } from '../thread/code-cache';
import { keepSpareWindow } from './blank-window';
import { lockDown } from './lock-down';

const appFolder = join(__dirname, '../..');

async function start(): Promise<void> {
  const { argv, defaultApp } = process;
  const launch = currentLaunch(unpackArguments(argv) ?? desktopArguments(argv, defaultApp));
  leaveLaunchFolder(launch);
  // Chromium's own files hold nothing of ours. The single-instance lock lives there too.
  // A merge tool answers with its exit status, so it runs beside any other Plait.
  const isAlone = isMergeToolRun(launch.args);
  app.setPath('userData', dataFolder(isAlone ? 'electron-mergetool' : 'electron'));
  lockDown(appFolder);
  // Building Electron's default menu would only delay the start.
  Menu.setApplicationMenu(null);
  // macOS names the folders dropped on the icon before the application is ready.
  const droppedFolders: string[] = [];
  const keepDropped = (event: Electron.Event, path: string) => {
    event.preventDefault();
    droppedFolders.push(path);
  };
  app.on('open-file', keepDropped);

  launch.args = await resolveDemo(launch.args);
  if (!isAlone && !app.requestSingleInstanceLock(launch)) return app.exit(0);
  if (!isAlone) keepSpareThread(defaultPaths(appFolder));
  await app.whenReady();
  keepSpareWindow(appFolder);
  const { run } = await import('./run');
  app.off('open-file', keepDropped);
  run(appFolder, launch, droppedFolders);
}

// Electron would take a user's file named *.asar for a folder.
process.noAsar = true;
enableCodeCache(userFolders.cache);
void start();
