import { parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Environment } from '../../core/store/environment';

/** One run of `plait`, complete enough to be handed to an instance that is already running. */
export interface Launch {
  cwd: string;
  /** The folder and gitk's arguments, without Plait's own options. */
  args: string[];
  variables: Environment;
}

/** These point at one repository, so they must not follow the user to the next one opened. */
const repositoryVariables = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_COMMON_DIR',
  'GIT_INDEX_FILE',
  'GIT_OBJECT_DIRECTORY',
];

const argumentsSwitch = '--plait-arguments=';

/** Carries the arguments to Electron in one word, so that Chromium reads none as its own. */
export function packArguments(args: string[]): string {
  return argumentsSwitch + encodeURIComponent(JSON.stringify(args));
}

export function unpackArguments(argv: string[]): string[] | null {
  const word = argv.find((candidate) => candidate.startsWith(argumentsSwitch));
  if (word === undefined) return null;
  return JSON.parse(decodeURIComponent(word.slice(argumentsSwitch.length))) as string[];
}

/** Chromium has taken these already. People put them in a desktop entry to suit their machine. */
const chromiumSwitch =
  /^--(no-sandbox|disable-gpu[\w-]*|ozone-platform[\w-]*|(en|dis)able-features|force-device-scale-factor|gtk-version|password-store|enable-wayland-ime)(=|$)/;

/**
 * A desktop starts the executable itself, with no `plait` command to pack the arguments, and may
 * name a folder by its URL. An Electron that is not packaged is first told the application's folder.
 */
export function desktopArguments(argv: string[], namesApplication = false): string[] {
  return argv
    .filter((word) => !chromiumSwitch.test(word))
    .slice(namesApplication ? 2 : 1)
    .map(pathIfFileUrl);
}

function pathIfFileUrl(word: string): string {
  try {
    return word.startsWith('file://') ? fileURLToPath(word) : word;
  } catch {
    return word;
  }
}

export function currentLaunch(args: string[]): Launch {
  const variables: Record<string, string> = {};
  for (const name of repositoryVariables) {
    const value = process.env[name];
    if (value) variables[name] = resolve(value);
  }
  return { cwd: process.cwd(), args, variables };
}

/** No thread can start while the current folder is deleted, and Windows would not let it be. */
export function leaveLaunchFolder({ cwd }: Launch): void {
  process.chdir(parse(cwd).root);
}

export function environmentFor(variables: Environment): Environment {
  const env = { ...process.env };
  for (const name of repositoryVariables) {
    if (variables[name] === undefined) delete env[name];
    else env[name] = variables[name];
  }
  return env;
}
