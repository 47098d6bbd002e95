import { readFileSync, type Stats } from 'node:fs';
import { applyLines, revertLines, type LinePick } from '../../diff/line-picking';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { indexEntry, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { hashObject } from '../../format/object';
import { assertSafePath, describePaths } from '../../format/path';
import { isRegularFile, Mode } from '../../format/tree';
import { updateIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { stampOf } from '../../worktree/files';
import { Inspector } from '../../worktree/inspector';
import type { Worktree } from '../../worktree/worktree';
import { changedSinceShown } from './files';

/** Lines of a file's diff, with the blob ids of the two versions shown; null for one that is absent. */
export interface FileLines extends LinePick {
  path: ByteString;
  before: ObjectId | null;
  after: ObjectId | null;
}

const nothing = Buffer.alloc(0);

function wholeFileOnly(path: ByteString, reason: string): PlaitError {
  const message = `${describePaths([path])} ${reason}, so it can only be taken as a whole file.`;
  return new PlaitError('bad-argument', message, { paths: [path] });
}

function readVersion({ objects }: Repository, id: ObjectId | null): Buffer {
  return id === null ? nothing : objects.readBlob(id);
}

function stagedAsShown(index: Index, path: ByteString, shown: ObjectId | null) {
  assertSafePath(path);
  const [entry] = index.entriesAt(path) as (IndexEntry | undefined)[];
  if (entry?.stage) throw wholeFileOnly(path, 'is in conflict');
  if (entry && !isRegularFile(entry.mode)) throw wholeFileOnly(path, 'is not a regular file');
  if ((!entry || entry.intentToAdd ? null : entry.id) !== shown) throw changedSinceShown([path]);
  return entry;
}

/** The file as it would be staged, read once, so that what is checked is what is used. */
function workingAsShown(inspector: Inspector, { path, after }: FileLines, isStoring: boolean) {
  const stats = inspector.disk.stat(path);
  const mode = inspector.modeOf(path, stats, inspector.index.get(path));
  if (mode !== Mode.absent && !isRegularFile(mode))
    throw wholeFileOnly(path, 'is not a regular file');
  const blob =
    stats && mode !== Mode.absent ? inspector.read(path, stats, mode, { isStoring }) : null;
  if ((blob && hashObject('blob', blob, inspector.repository.hash)) !== after) {
    throw changedSinceShown([path]);
  }
  return { stats, mode, blob: blob ?? nothing };
}

/** With its last line, a file that the other version lacks goes altogether. */
function withContent(
  { objects }: Repository,
  index: Index,
  entry: Pick<IndexEntry, 'path' | 'mode'>,
  content: Buffer,
  other: ObjectId | null,
): Index {
  const { path, mode } = entry;
  if (other === null && content.length === 0) return index.remove([path]);
  const skipWorktree = index.get(path)?.skipWorktree ?? false;
  const id = objects.write('blob', content);
  return index.add([{ ...indexEntry(path, { mode, id }), skipWorktree }]);
}

/** `lines` are of the diff from the index to the working file. */
export function stageLines(worktree: Worktree, lines: FileLines): void {
  const { repository } = worktree;
  const { path, before, after } = lines;
  updateIndex(repository, (index) => {
    const entry = stagedAsShown(index, path, before);
    const working = workingAsShown(new Inspector(worktree, index), lines, true);
    const content = applyLines(readVersion(repository, before), working.blob, lines);
    return withContent(repository, index, { path, mode: (entry ?? working).mode }, content, after);
  });
}

/** `lines` are of the diff from a commit to the index. `mode` is for a file that the index lacks. */
export function unstageLines(repository: Repository, lines: FileLines, mode: number): void {
  const { path, before, after } = lines;
  updateIndex(repository, (index) => {
    const entry = stagedAsShown(index, path, after);
    const [old, staged] = [before, after].map((id) => readVersion(repository, id));
    return withContent(
      repository,
      index,
      entry ?? { path, mode },
      revertLines(old, staged, lines),
      before,
    );
  });
}

/**
 * Converting back and forth can lose things: mixed line ends, or what a clean filter strips. So the
 * lines are first tried on the file as it is, which is right if it then converts to `wanted`.
 */
function revertWorkingFile(
  inspector: Inspector,
  lines: FileLines,
  staged: Buffer,
  working: Buffer,
) {
  const { converter, disk } = inspector;
  const { path } = lines;
  const wanted = revertLines(staged, working, lines);
  if (converter.isVerbatim(path)) return wanted;
  if (lines.after === null) return converter.toWorkingFile(path, wanted);
  const raw = readFileSync(disk.locate(path));
  try {
    const inPlace = revertLines(converter.toWorkingFile(path, staged), raw, lines);
    if (converter.toBlob(path, inPlace).equals(wanted)) return inPlace;
  } catch (error) {
    if (!hasErrorCode(error, 'bad-argument')) throw error;
  }
  if (converter.toWorkingFile(path, working).equals(raw))
    return converter.toWorkingFile(path, wanted);
  throw wholeFileOnly(path, 'holds more than its filter lets Git see');
}

function permissionsOf(stats: Stats | undefined): number | undefined {
  return stats?.isFile() ? stats.mode & 0o777 : undefined;
}

/** `lines` are of the diff from the index to the working file. */
export function discardLines(worktree: Worktree, lines: FileLines): void {
  const { repository, files } = worktree;
  const { path, before } = lines;
  updateIndex(repository, (index) => {
    const inspector = new Inspector(worktree, index);
    const entry = stagedAsShown(index, path, before);
    const { stats, mode, blob } = workingAsShown(inspector, lines, false);
    const content = revertWorkingFile(inspector, lines, readVersion(repository, before), blob);
    const seen = new Map([[path, stampOf(stats)]]);
    if (before === null && content.length === 0) {
      files.apply({ removals: [path], seen });
      return entry ? index.remove([path]) : index;
    }
    const write = { path, mode: entry?.mode ?? mode, permissions: permissionsOf(stats) };
    files.apply({ writes: [{ ...write, content: () => content }], seen });
    return index;
  });
}
