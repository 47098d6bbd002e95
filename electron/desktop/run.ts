import { join } from 'node:path';
import { app, Menu } from 'electron';
import { z } from 'zod';
import { version } from '../../package.json';
import { currentLaunch, unpackArguments } from '../launcher/launch';
import { isMergeToolRun, unresolvedStatus } from '../launcher/merge-tool-arguments';
import { Application, defaultPaths } from '../session/application';
import { destinationOf, welcome } from '../session/destination';
import { resolveDemo } from '../session/sample';
import { userFolders } from '../session/user-folders';
import { DesktopWindow } from './desktop-window';
import { lockDown } from './lock-down';

const appFolder = join(__dirname, '../..');

const handedOver = z.object({
  cwd: z.string(),
  args: z.array(z.string()),
  variables: z.record(z.string(), z.string()),
});

/** A desktop starts the executable itself, with no `plait` command to pack the arguments. */
function plainArguments(): string[] {
  const words = process.argv.slice(1).filter((word) => word !== '--no-sandbox');
  return process.defaultApp ? words.slice(1) : words;
}

function run(): void {
  const application: Application = new Application(
    defaultPaths(appFolder),
    (session) =>
      new DesktopWindow(appFolder, session, application.settings, () =>
        application.closed(session),
      ),
  );
  lockDown(appFolder);
  const destination = destinationOf(launch);
  const { mergeTool } = destination;
  application.launch(destination);
  void mergeTool?.ended.then(() => app.quit());
  // Building Electron's default menu would only delay the start.
  Menu.setApplicationMenu(null);
  app.setAboutPanelOptions({
    applicationName: 'Plait',
    applicationVersion: version,
    iconPath: join(appFolder, 'assets/icon.png'),
  });

  app.on('second-instance', (_event, _argv, _cwd, data) => {
    const later = handedOver.safeParse(data).data;
    application.launch(later ? destinationOf(later) : welcome);
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    application.launch(destinationOf({ cwd: path, args: [path], variables: {} }));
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

const launch = currentLaunch(unpackArguments(process.argv) ?? plainArguments());
// Chromium's own files hold nothing of ours. The single-instance lock lives there too.
// A merge tool answers with its exit status, so it runs beside any other Plait.
const isAlone = isMergeToolRun(launch.args);
app.setPath('userData', join(userFolders.data, isAlone ? 'electron-mergetool' : 'electron'));
void resolveDemo(launch.args).then((args) => {
  launch.args = args;
  if (isAlone || app.requestSingleInstanceLock(launch)) run();
  else app.exit(0);
});
