import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { assertSafePath, describePaths } from '../../format/path';
import { homeFolder, type Environment } from '../../store/environment';
import { loginShellPath } from '../../store/programs/login-path';
import type { Repository } from '../../store/repository';

/** An editor that is still running after this long has opened. */
const startMilliseconds = 1500;

function noEditor(cause: string): PlaitError {
  return new PlaitError('program-failed', `${cause}. Choose an editor in Settings.`);
}

/** The editor for plain text. Opening the file with its own default program could run it. */
function systemEditor(env: Environment): string {
  if (process.platform === 'darwin') return 'open -t';
  if (process.platform === 'win32') return 'notepad.exe';
  const { stdout } = spawnSync('xdg-mime', ['query', 'default', 'text/plain'], {
    env,
    encoding: 'utf8',
  });
  const application = /^\w[\w.+-]*\.desktop$/m.exec(stdout ?? '')?.[0];
  if (application) return `gtk-launch ${application}`;
  throw noEditor('This system names no text editor');
}

/** A command that comes to nothing, such as an unset `$EDITOR`, must not leave the file to be run. */
function commandLine(command: string): string {
  if (process.platform === 'win32') return `${command} "%PLAIT_FILE%"`;
  return `set -- ${command}\ntest -n "$1" || exit 127\nexec "$@" "$PLAIT_FILE"`;
}

/** Starts the user's editor on a working file, and leaves it running. */
export async function openInEditor(
  repository: Repository,
  path: ByteString,
  editor: string,
): Promise<null> {
  assertSafePath(path);
  const file = join(repository.requireWorkTree(), toDisplayText(path));
  if (!existsSync(file))
    throw new PlaitError('not-found', `${describePaths([path])} is not in the working tree.`);
  // The name travels in a variable, so that no shell ever reads it as syntax.
  const env = {
    ...repository.env,
    PATH: loginShellPath(repository.env),
    ELECTRON_RUN_AS_NODE: undefined,
    PLAIT_FILE: file,
  };
  const command = editor.trim() || systemEditor(env);
  const child = spawn(commandLine(command), {
    shell: true,
    env,
    cwd: homeFolder(env),
    detached: process.platform !== 'win32',
    stdio: 'ignore',
  });
  child.unref();
  const status = await new Promise<number | null>((resolve) => {
    const timer = setTimeout(resolve, startMilliseconds, 0);
    child
      .on('error', () => resolve(127))
      .on('exit', resolve)
      .on('close', () => clearTimeout(timer));
  });
  if (status === 0) return null;
  throw noEditor(
    `The editor (${command}) ${status === 127 ? 'was not found' : `ended with status ${status}`}`,
  );
}
