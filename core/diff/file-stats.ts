import { Mode } from '../format/tree';
import type { FileChange, FileVersion } from './change';
import { hasBlob } from './content';
import type { FileDiffer, FileDiffOptions } from './file-diff';
import { countLines, type LineCounts } from './hunks';

export interface FileStat extends LineCounts {
  change: FileChange;
  /** Present for a binary file, whose line counts are 0. */
  bytes?: { before: number; after: number };
}

export function fileStatOf(
  differ: FileDiffer,
  change: FileChange,
  options: FileDiffOptions = {},
): FileStat {
  const { status, before, after } = change;
  const nothing = { change, added: 0, removed: 0 };
  if (status === 'U' || before.mode === Mode.tree || after.mode === Mode.tree) return nothing;
  if (before.id === after.id) {
    if (differ.textOf(before, options) && differ.textOf(after, options)) return nothing;
  } else {
    const diff = differ.diff(change, options);
    if (diff) return { change, ...countLines(diff.hunks) };
  }
  const sizeOf = (file: FileVersion) => (hasBlob(file) ? differ.reader.size(file) : 0);
  return { ...nothing, bytes: { before: sizeOf(before), after: sizeOf(after) } };
}

/** False for an edit of which the options hide every line. */
export function isVisible({ change, added, removed, bytes }: FileStat): boolean {
  const { status, before, after } = change;
  if (status !== 'M' || before.mode !== after.mode || after.mode === Mode.tree) return true;
  return added + removed > 0 || bytes !== undefined || Boolean(before.isDirty || after.isDirty);
}
