import { z } from 'zod';
import type { ConflictKind } from '../../merge/conflict-kinds';
import type { Range, RegionKind } from '../../merge/regions';
import type { Side, Three } from '../../merge/sides';
import { call } from './call';
import { withTrust, writeCall } from './operations';
import { byteString, nothing } from './values';

export type { ConflictKind, Range, Side, Three };

/** Shown as `name (role)`. Display text. */
export type SideNames = Record<Side, { name: string; role: string }>;

/** One decision, which may span several paths of the index. Paths are byte strings. */
export interface ConflictedFile {
  path: string;
  /** Those that it has in the index. */
  paths: string[];
  kind: ConflictKind;
  isResolved: boolean;
  /** It holds a resolution that rerere remembered. */
  isReplayed: boolean;
}

export interface ConflictList {
  files: ConflictedFile[];
  sides: SideNames;
  isInProgress: boolean;
}

/** Lines of the four texts that belong together. What lies between two regions is the same in all. */
export interface TextRegion extends Three<Range> {
  /** `edited` is a change that only the result has. */
  kind: Exclude<RegionKind, 'stable'> | 'edited';
  result: Range;
  /** What the result holds while this conflict is open. */
  marked?: string;
  /** The edits of both sides, where they can be merged word by word. */
  simple?: string;
  /** What rerere has for it. */
  remembered?: string;
}

/** How the texts become bytes again. With `crlf`, they have LF in place of each CRLF. */
const textFormat = z.object({ encoding: z.string(), bom: z.boolean(), crlf: z.boolean() });
type TextFormat = z.infer<typeof textFormat>;

export interface ConflictText extends Three<string> {
  result: string;
  regions: TextRegion[];
  format: TextFormat;
  markerSize: number;
}

export interface VersionPreview {
  path: string;
  type: 'file' | 'executable' | 'symlink' | 'submodule' | 'folder';
  size?: number;
  /** A data URL. */
  image?: string;
  /** Display text: the first lines, the target of a link, a commit, or the files of a folder. */
  excerpt?: string;
  /** The excerpt is what this side changed: lines that start with `+`, `-` or a space. */
  isDiff?: boolean;
}

/** `original` is the place that a relocated file had on its own side. */
const fileChoice = z.enum(['ours', 'theirs', 'both', 'original', 'delete']);
export type FileChoice = z.infer<typeof fileChoice>;

export interface OpenedConflict extends ConflictedFile {
  /** Stands for the bytes of the working file; a save is refused once they have changed. */
  version: string;
  /** Null where a whole version must be chosen. */
  text: ConflictText | null;
  /** Null where a side has nothing. */
  previews: Record<Side, VersionPreview | null>;
  choices: FileChoice[];
  /** The name that the file had before it was renamed or relocated. */
  from?: string;
  /** Set where the sides disagree on it: whether the working file is executable. */
  isExecutable?: boolean;
}

/** Display text. */
export interface OriginCommit {
  id: string;
  author: string;
  time: number | null;
  subject: string;
  body: string;
}

export type Origins = Record<Side, OriginCommit[]>;

const path = byteString.min(1);
const range = z.object({ start: z.int().min(0), end: z.int().min(0) });
const content = z.union([
  z.object({ text: z.string(), format: textFormat }),
  z.object({ base64: z.base64() }),
]);
export type SavedContent = z.infer<typeof content>;
/** Without `version`, whatever is on disk is replaced. */
const saving = { content, version: z.string().optional() };

export const conflictsCalls = {
  'conflicts.list': call('worktree', withTrust({})).returns<ConflictList>(),
  'conflicts.open': call('worktree', withTrust({ path })).returns<OpenedConflict>(),
  'conflicts.version': call('worktree', z.object({ path })).returns<string>(),
  /** For each pair of ranges: newest first, merges last. Without ranges, one answer for the whole file. */
  'conflicts.origins': call(
    'job',
    z.object({ path, ranges: z.array(z.object({ ours: range, theirs: range })).optional() }),
  ).returns<Origins[]>(),
  /** Gives the new version. Saves in a row are one step of undo. `follows` is a save that has not been answered yet. */
  'conflicts.save': writeCall({ path, ...saving, follows: content.optional() }).returns<string>(),
  /** Fails with `unmerged-paths` while markers are left, unless `evenWithMarkers`. */
  'conflicts.markResolved': writeCall({
    path,
    version: z.string().optional(),
    evenWithMarkers: z.boolean().default(false),
    isExecutable: z.boolean().optional(),
  }).returns(),
  'conflicts.choose': writeCall({ paths: z.array(path).min(1), choice: fileChoice }).returns(),
  'conflicts.reset': writeCall({ path }).returns(),
  'conflicts.forget': writeCall({ path }).returns(),
  /** Waits for the tool, which works on copies, and gives what it made; null if it gave up. */
  'conflicts.runTool': call('job', withTrust({ path })).returns<{ base64: string } | null>(),

  /** For the window of `plait mergetool`, which has no repository. */
  'mergetool.open': call('host', nothing).returns<{ file: OpenedConflict; sides: SideNames }>(),
  'mergetool.version': call('host', nothing).returns<string>(),
  'mergetool.save': call('host', z.object(saving)).returns<string>(),
  /** Ends the process. With `take`, that side's file is the result. */
  'mergetool.finish': call(
    'host',
    z.object({ isResolved: z.boolean(), take: z.enum(['ours', 'theirs']).optional() }),
  ).returns<null>(),
};
