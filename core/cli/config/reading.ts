import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { canonicalConfigKey, checkConfigKey } from '../../format/config/config-key';
import { parseConfigInteger } from '../../format/config/config-value';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { quotePath } from '../../format/quote';
import {
  booleanOf,
  integerOf,
  isRepositoryScope,
  pathOf,
  type ConfigEntry,
} from '../../store/config/config';
import { pathInside } from '../../store/discovery';
import type { Context } from '../context';
import { usableRepository } from '../place';
import { configStatus, regularMatcher, selectionOf, type ConfigOptions } from './options';
import { configPlaceOf, filesToRead, readEntries } from './place';

export function typedValue({ env }: Context, entry: ConfigEntry, type: ConfigOptions['type']) {
  if (type === undefined) return entry.value;
  if (type === 'path') return toByteString(pathOf(entry, env));
  const isNumber =
    type === 'int' || (type === 'bool-or-int' && parseConfigInteger(entry.value) !== null);
  return String(isNumber ? integerOf(entry) : booleanOf(entry));
}

/** Git names a given file, and the repository's own, from the top of the checkout. */
function originOf(
  context: Context,
  { file, scope }: ConfigEntry,
  options: ConfigOptions,
): ByteString {
  if (file === null) return 'command line:';
  const place = configPlaceOf(context, options);
  let shown = file;
  if (typeof place === 'object' && file === resolve(context.cwd, place.file)) {
    const prefix = isAbsolute(place.file) ? '' : (usableRepository(context)?.prefix ?? '');
    shown = toDisplayText(prefix) + place.file;
  } else if (isRepositoryScope(scope)) {
    const { gitDir, workTree } = context.repository;
    const top = workTree ?? gitDir;
    const inside = (top === gitDir || top === dirname(gitDir)) && pathInside(top, file) !== null;
    if (inside) shown = file.slice(top.length + 1);
  }
  return `file:${options.usesNuls ? toByteString(shown) : quotePath(toByteString(shown))}`;
}

/** `separator` stands between key and value; null prints no key. */
function formatEntry(
  context: Context,
  entry: ConfigEntry,
  options: ConfigOptions,
  separator: string | null,
) {
  const { usesNuls, nameOnly, showScope, showOrigin } = options;
  const labels = [showScope && entry.scope, showOrigin && originOf(context, entry, options)];
  const value = nameOnly ? null : typedValue(context, entry, options.type);
  const keyed = entry.key + (value === null ? '' : `${usesNuls ? '\n' : separator}${value}`);
  const fields = [...labels.filter(Boolean), separator === null ? (value ?? '') : keyed];
  return fields.join(usesNuls ? '\0' : '\t') + (usesNuls ? '\0' : '\n');
}

export function listSettings(context: Context, options: ConfigOptions): void {
  const files = configPlaceOf(context, options) ? filesToRead(context, options) : [];
  if (files.length > 0 && !files.some(({ path }) => existsSync(path))) {
    throw new PlaitError('not-found', `There is no config file ${files[files.length - 1].path}.`);
  }
  for (const entry of readEntries(context, options)) {
    try {
      context.stdout.write(formatEntry(context, entry, options, '='));
    } catch (error) {
      // A list leaves out what is not of the type asked for.
      if (!hasErrorCode(error, 'bad-config')) throw error;
    }
  }
}

function keyMatcher(name: ByteString, options: ConfigOptions): (key: ByteString) => boolean {
  const wanted = canonicalConfigKey(name);
  if (options.regexp) return regularMatcher(wanted);
  try {
    checkConfigKey(name);
  } catch (error) {
    if (!hasErrorCode(error, 'invalid-name')) throw error;
    throw new PlaitError(error.code, error.message, { status: configStatus.invalidKey });
  }
  return (key) => key === wanted;
}

export function getSetting(context: Context, options: ConfigOptions, name: ByteString): number {
  const isWanted = keyMatcher(name, options);
  const { matches = () => true } = selectionOf(options);
  const found = readEntries(context, options).filter(
    ({ key, value }) => isWanted(key) && matches(value ?? ''),
  );
  if (found.length === 0 && options.fallback !== undefined) {
    found.push({ key: name, value: options.fallback, scope: 'command', file: null });
  }
  const separator = options.showNames || options.nameOnly ? ' ' : null;
  const lines = found.map((entry) => formatEntry(context, entry, options, separator));
  context.stdout.write(lines.slice(options.all ? 0 : -1).join(''));
  return found.length > 0 ? 0 : 1;
}
