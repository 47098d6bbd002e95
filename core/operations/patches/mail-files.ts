import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { savedText } from '../../format/patch/saved-patch';
import { isFolder, listFolder, unlessAbsent } from '../../store/disk/files';

export function readSavedFile(path: string): ByteString {
  const data = isFolder(path) ? null : unlessAbsent(() => readFileSync(path));
  if (data) return savedText(data);
  throw new PlaitError('not-found', `There is no file ${path}.`);
}

/** In the order of their names, with numbers read as numbers. */
export function filesInFolder(folder: string): string[] {
  return listFolder(folder)
    .filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => toDisplayText(name))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((name) => join(folder, name));
}

/** The files of a Maildir's mails. */
export function mailsInMaildir(folder: string): string[] {
  const parts = ['cur', 'new'].map((name) => join(folder, name)).filter(isFolder);
  if (parts.length > 0) return parts.flatMap(filesInFolder);
  throw new PlaitError('not-found', `${folder} is a folder, and no Maildir. Name the files in it.`);
}
