import { resolve } from 'node:path';
import type { ConfigEntry } from '../../store/config/config';
import {
  globalConfigPaths,
  LoadedConfig,
  userConfigFiles,
  type ConfigFile,
} from '../../store/config/config-loader';
import { commandEntries } from '../../store/config/config-overrides';
import { configPathToWrite, userConfigPathToWrite } from '../../store/config/config-writer';
import type { Context } from '../context';
import { usableRepository } from '../place';
import type { ConfigOptions } from './options';

export function configPlaceOf({ env }: Context, { place }: ConfigOptions): ConfigOptions['place'] {
  return place ?? (env.GIT_CONFIG ? { file: env.GIT_CONFIG } : undefined);
}

export function fileToWrite(context: Context, options: ConfigOptions): ConfigFile {
  const place = configPlaceOf(context, options) ?? 'local';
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
  const isWhole = configPlaceOf(context, options) === undefined;
  const skipIncludes = !(options.includes ?? isWhole);
  const repository = isWhole || !skipIncludes ? usableRepository(context) : null;
  const sources = isWhole
    ? {
        files: repository?.configFiles ?? userConfigFiles(env),
        entries: commandEntries(env, configOverrides),
      }
    : { files: filesToRead(context, options) };
  return new LoadedConfig({ ...sources, env, skipIncludes, context: repository?.includeContext })
    .config.entries;
}
