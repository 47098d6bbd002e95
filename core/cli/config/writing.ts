import { toDisplayText, type ByteString } from '../../format/bytes';
import type { ConfigDocument } from '../../format/config/config-edit';
import { PlaitError, systemErrorCode, toFailure } from '../../format/errors';
import { UsageError } from '../../format/options';
import { editConfigFile } from '../../store/config/config-writer';
import type { Context } from '../context';
import { configStatus, selectionOf, type ConfigOptions } from './options';
import { fileToWrite } from './place';
import { typedValue } from './reading';

function statusOfFailedEdit(error: unknown): number | undefined {
  if (systemErrorCode(error) !== undefined) return configStatus.unwritable;
  const { code, data } = toFailure(error);
  if (code === 'invalid-name')
    return data?.incomplete ? configStatus.incompleteKey : configStatus.invalidKey;
  if (code === 'bad-config') return configStatus.badFile;
  if (code === 'locked') return configStatus.unwritable;
  return code === 'would-overwrite' ? configStatus.notOne : undefined;
}

function edit<T>(
  context: Context,
  options: ConfigOptions,
  change: (document: ConfigDocument) => T,
): T {
  const { path } = fileToWrite(context, options);
  try {
    return editConfigFile(path, change);
  } catch (error) {
    const { code, message } = toFailure(error);
    throw new PlaitError(code, message, { status: statusOfFailedEdit(error) });
  }
}

export function setSetting(
  context: Context,
  options: ConfigOptions,
  key: ByteString,
  given: ByteString,
): void {
  if (options.append && options.pattern !== undefined) {
    throw new UsageError('--append replaces nothing, so it takes no --value.');
  }
  const entry = { key, value: given, scope: 'command' as const, file: null };
  const value =
    options.type === 'path' ? given : (typedValue(context, entry, options.type) ?? given);
  const selection = selectionOf(options);
  edit(context, options, (document) =>
    options.append ? document.add(key, value) : document.set(key, value, selection),
  );
}

export function unsetSetting(context: Context, options: ConfigOptions, key: ByteString): number {
  const selection = selectionOf(options);
  return edit(context, options, (document) => document.unset(key, selection)) > 0
    ? 0
    : configStatus.notOne;
}

/** Without a new name, removes it. */
export function changeSection(
  context: Context,
  options: ConfigOptions,
  section: ByteString,
  newName?: ByteString,
) {
  const wasFound = edit(context, options, (document) =>
    newName === undefined
      ? document.removeSection(section)
      : document.renameSection(section, newName),
  );
  if (!wasFound)
    throw new PlaitError('not-found', `There is no section ${toDisplayText(section)}.`);
}
