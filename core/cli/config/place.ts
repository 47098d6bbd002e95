import { resolve } from 'node:path';
import { hasErrorCode } from '../../format/errors';
import type { ConfigEntry } from '../../store/config';
import {
  globalConfigPaths,
  LoadedConfig,
  userConfigFiles,
  type ConfigFile,
} from '../../store/config-loader';
import { commandEntries } from '../../store/config-overrides';
import { configPathToWrite, userConfigPathToWrite } from '../../store/config-writer';
import type { Repository } from '../../store/repository';
import type { Context } from '../context';
import type { ConfigOptions } from './options';

/** Settings can be read, and `safe.directory` set, where no repository opens. */
export function repositoryIfAny(context: Context): Repository | null {
  try {
    return context.repository;
  } catch (error) {
    const codes = [
      'not-a-repository',
      'unsafe-owner',
      'bare-repository',
      'unsupported-repository',
    ] as const;
    if (hasErrorCode(error, ...codes)) return null;
    throw error;
  }
}

export function placeOf({ env }: Context, { place }: ConfigOptions): ConfigOptions['place'] {
  return place ?? (env.GIT_CONFIG ? { file: env.GIT_CONFIG } : undefined);
}

export function fileToWrite(context: Context, options: ConfigOptions): ConfigFile {
  const place = placeOf(context, options) ?? 'local';
  if (typeof place === 'object')
    return { scope: 'command', path: resolve(context.cwd, place.file) };
  if (place === 'system' || place === 'global') {
    return { scope: place, path: userConfigPathToWrite(place, context.env) };
  }
  return { scope: place, path: configPathToWrite(context.repository, place) };
}

export function filesToRead(context: Context, options: ConfigOptions): ConfigFile[] {
  if (options.place !== 'global') return [fileToWrite(context, options)];
  return globalConfigPaths(context.env).map((path) => ({ scope: 'global', path }));
}

export function readEntries(context: Context, options: ConfigOptions): readonly ConfigEntry[] {
  const { env, configOverrides } = context;
  const isWhole = placeOf(context, options) === undefined;
  const skipIncludes = !(options.includes ?? isWhole);
  const repository = isWhole || !skipIncludes ? repositoryIfAny(context) : null;
  const sources = isWhole
    ? {
        files: repository?.configFiles ?? userConfigFiles(env),
        entries: commandEntries(env, configOverrides),
      }
    : { files: filesToRead(context, options) };
  return new LoadedConfig({ ...sources, env, skipIncludes, context: repository?.includeContext })
    .config.entries;
}
