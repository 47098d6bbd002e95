import { resolve } from 'node:path';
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

export function currentLaunch(args: string[]): Launch {
  const variables: Record<string, string> = {};
  for (const name of repositoryVariables) {
    const value = process.env[name];
    if (value) variables[name] = resolve(value);
  }
  return { cwd: process.cwd(), args, variables };
}

export function environmentFor(variables: Environment): Environment {
  const env = { ...process.env };
  for (const name of repositoryVariables) {
    if (variables[name] === undefined) delete env[name];
    else env[name] = variables[name];
  }
  return env;
}
