import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { homeFolder, type Environment } from '../environment';

const marker = 'PLAIT_LOGIN_ENVIRONMENT';
const known = new Map<string, string | undefined>();

function askShell(shell: string, env: Environment): string | undefined {
  // `env` prints PATH the same way in every shell, and the marker skips what start-up files print.
  const { stdout } = spawnSync(shell, ['-i', '-l', '-c', `echo ${marker}; /usr/bin/env`], {
    cwd: homeFolder(env),
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 10_000,
    killSignal: 'SIGKILL',
  });
  // The marker can come again, since a shell exports the last word of a command as `_`.
  return new RegExp(`${marker}[^]*?^PATH=(.*)$`, 'm').exec(stdout ?? '')?.[1];
}

/**
 * The PATH that the user has in a terminal. A program started from a desktop icon has a bare one,
 * on which hooks would not find their tools. The shell is asked once.
 */
export function loginShellPath(env: Environment): string | undefined {
  const hasTerminal = env.TERM !== undefined && env.TERM !== 'dumb' && env.TERM !== 'linux';
  if (process.platform === 'win32' || hasTerminal || !env.SHELL) return env.PATH;
  const key = [env.SHELL, env.HOME, env.PATH].join('\0');
  if (!known.has(key)) known.set(key, askShell(env.SHELL, env));
  const folders = [known.get(key), env.PATH].flatMap((path) => path?.split(delimiter) ?? []);
  return [...new Set(folders)].join(delimiter);
}
