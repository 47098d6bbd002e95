import type { PathLike } from 'node:fs';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { readFileIfPresent } from './files';

export function readText(path: PathLike): ByteString | null {
  return readFileIfPresent(path)?.toString('latin1') ?? null;
}

/** The one line of a file such as `.git` or `commondir`, as the system names paths. */
export function readPathLine(path: PathLike): string | null {
  const text = readText(path);
  return text === null ? null : toDisplayText(text.replace(/[\r\n]+$/, ''));
}
