import { toByteString, type ByteString } from '../format/bytes';
import { parseConfigBoolean } from '../format/config/config-value';
import { PlaitError } from '../format/errors';

export type Environment = Readonly<Record<string, string | undefined>>;

export function environmentBytes(env: Environment, name: string): ByteString | undefined {
  const value = env[name];
  return value === undefined ? undefined : toByteString(value);
}

export function environmentFlag(env: Environment, name: string): boolean {
  const flag = parseConfigBoolean(env[name] ?? '');
  if (flag !== null) return flag;
  throw new PlaitError('bad-config', `${name} is "${env[name]}". Set it to true or false.`);
}

export function homeFolder(env: Environment): string | undefined {
  return env.HOME || (process.platform === 'win32' ? env.USERPROFILE : undefined);
}

/** A file in the user's `git` folder under XDG_CONFIG_HOME: `config`, `ignore` or `attributes`. */
export function xdgConfigFile(env: Environment, name: string): string | undefined {
  if (env.XDG_CONFIG_HOME) return `${env.XDG_CONFIG_HOME}/git/${name}`;
  const home = homeFolder(env);
  return home && `${home}/.config/git/${name}`;
}
