import { spawn } from 'node:child_process';
import { userFolders } from '../session/user-folders';
import { findElectron, hasDisplay, sandboxFlags } from './electron-binary.js';
import { packArguments } from './launch';
import { isMergeToolRun, unresolvedStatus } from './merge-tool-arguments';

/** An Electron that dies sooner than this never showed a window: a library or display is missing. */
const startTimeLimit = 5000;

/** Runs Electron until it ends. Gives its exit code, or the reason why it would not start. */
export async function runElectron(
  appFolder: string,
  args: string[],
): Promise<{ exitCode: number } | { problem: string }> {
  if (!hasDisplay()) return { problem: 'There is no display' };
  const electron = findElectron(appFolder, userFolders.cache);
  if ('problem' in electron) return electron;

  const child = spawn(
    electron.path,
    [...sandboxFlags(), appFolder, packArguments(args)],
    // Terminals inside Electron-based editors set this, which would start plain Node instead.
    {
      stdio: ['ignore', 'inherit', 'pipe'],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
    },
  );
  const startedAt = Date.now();
  let log = '';
  // Chromium chatters about D-Bus and graphics drivers, so its log is shown only after a failure.
  child.stderr.on('data', (chunk) => (log = (log + String(chunk)).slice(-8192)));
  if (process.env.ELECTRON_ENABLE_LOGGING) child.stderr.pipe(process.stderr);
  const stop = () => child.kill();
  process.on('SIGINT', stop).on('SIGTERM', stop);

  const exitCode = await new Promise<number | null>((resolve) => {
    child.on('exit', resolve).on('error', (error) => {
      log = error.message;
      resolve(null);
    });
  });
  process.off('SIGINT', stop).off('SIGTERM', stop);
  child.stderr.destroy();
  if (isMergeToolRun(args) && (exitCode === unresolvedStatus || child.killed))
    return { exitCode: 1 };
  if (exitCode === 0 || child.killed) return { exitCode: 0 };
  if (Date.now() - startedAt < startTimeLimit) return { problem: startProblem(log) };
  process.stderr.write(log);
  return { exitCode: exitCode ?? 1 };
}

function startProblem(log: string): string {
  const lines = log.trim().split('\n');
  const line = lines.find((text) => /FATAL|Missing X|shared librar/.test(text)) ?? lines.at(-1);
  const cause = line?.replace(/^\[.*?\]\s*/, '').trim();
  return cause ? `Electron did not start (${cause})` : 'Electron did not start';
}
