import { leaveLaunchFolder, type Launch } from '../launcher/launch';
import type { Options } from '../launcher/options';
import { defaultPaths } from '../session/user-folders';
import { destinationOf } from '../session/destination';
import { openOutside } from './open-outside';
import { startBrowserHost } from './server';

/** Serves until interrupted. The address is the only line on standard output. */
export async function runBrowserHost(
  appFolder: string,
  launch: Launch,
  { port, openBrowser }: Options,
): Promise<void> {
  leaveLaunchFolder(launch);
  const destination = destinationOf(launch);
  const paths = defaultPaths(appFolder);
  const host = await startBrowserHost({ appFolder, paths, destination, port });
  const { mergeTool } = destination;
  const stop = () =>
    void host.close().then(() => process.exit(mergeTool?.isResolved === false ? 1 : 0));
  void mergeTool?.ended.then(stop);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);

  if (destination.failure) console.error(destination.failure.message);
  console.log(host.address);
  // Where no browser opens, the printed address is the way in.
  if (openBrowser) await openOutside(host.address).catch(() => {});
}
