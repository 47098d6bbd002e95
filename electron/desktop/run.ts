import { join } from 'node:path';
import { app } from 'electron';
import { z } from 'zod';
import { version } from '../../package.json';
import type { Launch } from '../launcher/launch';
import { unresolvedStatus } from '../launcher/merge-tool-arguments';
import { Application } from '../session/application';
import { destinationOf, welcome } from '../session/destination';
import { defaultPaths } from '../session/user-folders';
import { appId } from './app-id';
import { systemCipher } from './cipher';
import { DesktopWindow } from './desktop-window';

const handedOver = z.object({
  cwd: z.string(),
  args: z.array(z.string()),
  variables: z.record(z.string(), z.string()),
});

/** Runs the application, once Electron is ready. */
export function run(appFolder: string, launch: Launch, droppedFolders: string[]): void {
  if (process.platform === 'win32' && app.isPackaged) app.setAppUserModelId(appId);
  const application: Application = new Application(
    defaultPaths(appFolder),
    (session) =>
      new DesktopWindow(appFolder, session, application.settings, () =>
        application.closed(session),
      ),
    systemCipher,
  );
  const destination = destinationOf(launch);
  const { mergeTool } = destination;
  application.launch(destination);
  void mergeTool?.ended.then(() => app.quit());
  app.setAboutPanelOptions({
    applicationName: 'Plait',
    applicationVersion: version,
    iconPath: join(appFolder, 'assets/icon.png'),
  });

  app.on('second-instance', (_event, _argv, _cwd, data) => {
    const later = handedOver.safeParse(data).data;
    application.launch(later ? destinationOf(later) : welcome);
    // macOS would leave the terminal in front.
    if (process.platform === 'darwin') app.focus({ steal: true });
  });
  const openDropped = (path: string) =>
    application.launch(destinationOf({ cwd: path, args: [path], variables: {} }));
  droppedFolders.forEach(openDropped);
  app.on('open-file', (event, path) => {
    event.preventDefault();
    openDropped(path);
  });
  app.on('activate', () => {
    if (application.windows.size === 0) application.launch(welcome);
  });
  app.on('window-all-closed', () => {
    if (process.platform !== 'darwin' || mergeTool) app.quit();
  });
  app.on('will-quit', (event) => {
    // A write under way must end first, and a launch meanwhile may open another window.
    event.preventDefault();
    const status = mergeTool?.isResolved === false ? unresolvedStatus : 0;
    void application.settle().then(() => application.windows.size === 0 && app.exit(status));
  });
}
