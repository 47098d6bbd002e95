import type { ByteString } from '../bytes';
import { PlaitError } from '../errors';

export interface HunkLine {
  mark: ' ' | '-' | '+';
  /** With its newline, unless it ends a file that has none. */
  text: ByteString;
}

export interface PatchHunk {
  /** From 1, as in the header. An empty range names the line before it. */
  oldStart: number;
  newStart: number;
  lines: HunkLine[];
}

/** The whole new content, or a pack delta from the old. */
export interface BinaryHunk {
  kind: 'literal' | 'delta';
  data: Buffer;
}

export interface PatchSide {
  path: ByteString;
  mode?: number;
  /** As the `index` line has it, so usually shortened. */
  id?: string;
}

/** What a patch does to one file. */
export interface FilePatch {
  /** Null for a new file. */
  before: PatchSide | null;
  /** Null for a deleted one. */
  after: PatchSide | null;
  move?: 'rename' | 'copy';
  /** The percentage of a move, or of a rewrite. */
  score?: number;
  hunks: PatchHunk[];
  /** Set for a binary file. It has no hunks where the patch only says that the files differ. */
  binary?: { forward?: BinaryHunk; backward?: BinaryHunk };
  /** A plain diff does not say whether a file with no old lines is empty or absent. */
  mayCreate?: boolean;
  /** Patches of one commit share this. Their moves all start from the files as that commit found them. */
  batch: number;
}

export function pathOfPatch({ before, after }: FilePatch): ByteString {
  return (after ?? before)?.path ?? '';
}

export function countMarked({ hunks }: FilePatch, mark: '+' | '-'): number {
  return hunks.reduce((sum, { lines }) => sum + lines.filter((it) => it.mark === mark).length, 0);
}

const opposites = { ' ': ' ', '+': '-', '-': '+' } as const;

export function reversePatches(patches: readonly FilePatch[]): FilePatch[] {
  const reversed = patches.map((patch): FilePatch => ({
    ...patch,
    before: patch.after,
    after: patch.before,
    mayCreate: false,
    binary: patch.binary && { forward: patch.binary.backward, backward: patch.binary.forward },
    hunks: patch.hunks.map(({ oldStart, newStart, lines }) => ({
      oldStart: newStart,
      newStart: oldStart,
      lines: lines.map(({ mark, text }) => ({ mark: opposites[mark], text })),
    })),
  }));
  return reversed.reverse();
}

/** `line` counts from 0. */
export function corruptPatch(line: number, reason: string): PlaitError {
  const message = `The patch is damaged at line ${line + 1}: ${reason}. Get it again as an attachment or a file.`;
  return new PlaitError('corrupt-file', message, { line: line + 1 });
}
