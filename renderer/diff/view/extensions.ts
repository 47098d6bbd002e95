import type { ReactNode } from 'react';
import type { ChangedFile, FileDiff } from '../../../core/service/contract/diff';
import type { MenuEntry } from '../../ui/menu';
import type { DiffDocument } from '../model/diff-document';
import { changedLinesIn, isEmpty, linesOf, type ChangedLines } from '../model/selection';

/** Some changed lines of one file. The diff's `before.id` and `after.id` say of which versions. */
export interface PickedLines extends ChangedLines {
  file: ChangedFile;
  diff: FileDiff;
}

/** What a view that acts on changes, such as staging them, adds to a diff. Keep it memoised. */
export interface DiffExtensions {
  /** Controls at the end of a file's header. `diff` is null until it has loaded. */
  fileActions?(file: ChangedFile, diff: FileDiff | null): ReactNode;
  /**
   * Controls at the end of a hunk's heading. Where the selection takes in changed lines of the hunk,
   * `isSelection` is set and `lines` gives the selected lines; otherwise, those of the hunk.
   */
  hunkActions?(hunk: { lines: () => PickedLines; isSelection: boolean }): ReactNode;
  /** Entries ahead of the usual ones in the context menu of selected lines. */
  selectionMenu?(lines: PickedLines): MenuEntry[];
  /** In place of the content of each file's header. */
  header?(file: number): ReactNode;
  /** Ahead of each line's numbers. */
  lineLead?(line: number): ReactNode;
  /** It is a file by itself: lines have one number, and the arrow keys select them. */
  isWholeFile?: boolean;
}

/** The changed lines that the user has selected, in the gutter or as text. */
export function pickedLines(document: DiffDocument): PickedLines | null {
  const { selection } = document;
  if (!selection || isEmpty(selection)) return null;
  const { diff, text } = document.file(selection.file);
  if (!diff || !text) return null;
  const side = selection.lines === 'both' ? undefined : selection.side;
  const lines = changedLinesIn(text, linesOf(selection), side);
  const file = document.files[selection.file];
  return lines.added.length + lines.removed.length > 0 ? { file, diff, ...lines } : null;
}
