import type { ByteString } from '../../format/bytes';
import { canonicalConfigKey, checkConfigKey } from '../../format/config/config-key';
import { PlaitError } from '../../format/errors';
import { environmentBytes, type Environment } from '../environment';
import type { ConfigEntry } from './config';

type Setting = [key: ByteString, value: ByteString | null];

function splitOverride(override: ByteString): Setting {
  const equals = override.indexOf('=');
  return equals < 0 ? [override, null] : [override.slice(0, equals), override.slice(equals + 1)];
}

function badVariable(name: string, problem: string): PlaitError {
  return new PlaitError('bad-config', `${name} ${problem}. Correct it in the environment.`);
}

function countedSettings(env: Environment): Setting[] {
  const count = env.GIT_CONFIG_COUNT ?? '';
  if (!/^\d{0,6}$/.test(count)) throw badVariable('GIT_CONFIG_COUNT', 'is not a count');
  const required = (name: string) => {
    const value = environmentBytes(env, name);
    if (value === undefined) throw badVariable(name, 'is missing, but GIT_CONFIG_COUNT counts it');
    return value;
  };
  return Array.from({ length: Number(count) }, (_, at) => [
    required(`GIT_CONFIG_KEY_${at}`),
    required(`GIT_CONFIG_VALUE_${at}`),
  ]);
}

/** Git hands its own `-c` to the programs it starts as `'key'='value'`, `'key'=` or `'key=value'`. */
function inheritedSettings(env: Environment): Setting[] {
  const text = environmentBytes(env, 'GIT_CONFIG_PARAMETERS') ?? '';
  const word = String.raw`'[^']*'(?:\\['!]'[^']*')*`;
  const pattern = new RegExp(`(${word})(?:(=)(${word})?)?(?: +|$)`, 'gy');
  if (text.replace(pattern, '') !== '') throw badVariable('GIT_CONFIG_PARAMETERS', 'is malformed');
  const unquote = (quoted: ByteString) => quoted.slice(1, -1).replace(/'\\(['!])'/g, '$1');
  return [...text.matchAll(pattern)].map(([, key, equals, value]) =>
    equals ? [unquote(key), value ? unquote(value) : null] : splitOverride(unquote(key)),
  );
}

/** The `command` scope. Each override is what follows `-c`: `key=value`, or a bare key. */
export function commandEntries(env: Environment, overrides: readonly ByteString[]): ConfigEntry[] {
  const settings = [
    ...countedSettings(env),
    ...inheritedSettings(env),
    ...overrides.map(splitOverride),
  ];
  return settings.map(([key, value]) => {
    checkConfigKey(key);
    return { key: canonicalConfigKey(key), value, scope: 'command', file: null };
  });
}
