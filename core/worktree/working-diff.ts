import {
  absentVersion,
  changeBetween,
  exists,
  type FileChange,
  type FileVersion,
} from '../diff/change';
import { blobReader, type ContentReader } from '../diff/content';
import { compareBytes, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { isSameVersion } from '../format/index-file/index-entry';
import { describePaths } from '../format/path';
import { Mode } from '../format/tree';
import type { Inspector } from './inspector';
import { diffTreeToIndex } from './staged-changes';
import {
  assertAllJudged,
  findWorkingChanges,
  type WorkingChangeOptions,
  type WorkingChanges,
} from './working-changes';

interface WorkingDiff extends Pick<WorkingChanges, 'conflicts' | 'submodules'> {
  changes: FileChange[];
  reader: ContentReader;
}

function statOrThrow({ disk }: Inspector, path: ByteString) {
  const stats = disk.stat(path);
  if (stats && !stats.isDirectory()) return stats;
  const message = `${describePaths([path])} went away while it was being read. Try again.`;
  throw new PlaitError('changed-meanwhile', message, { paths: [path] });
}

/** Reads stored blobs, and working files as they would be staged. */
export function workingReader(inspector: Inspector): ContentReader {
  const stored = blobReader(inspector.repository.objects);
  const read = (file: FileVersion) =>
    file.inWorkTree
      ? inspector.read(file.path, statOrThrow(inspector, file.path), file.mode)
      : stored.read(file);
  const size = (file: FileVersion) => {
    if (!file.inWorkTree) return stored.size(file);
    const isVerbatim = inspector.converter.isVerbatim(file.path);
    return isVerbatim ? statOrThrow(inspector, file.path).size : read(file).length;
  };
  return { read, size };
}

/** The working file at a path, tracked or not, with its real id; absent when there is none. */
export function workingVersion(inspector: Inspector, path: ByteString): FileVersion {
  const { nullId } = inspector.repository.hash;
  const entry = inspector.index.ours(path) ?? inspector.index.entriesAt(path).at(0);
  const stats = inspector.disk.stat(path);
  const mode = inspector.modeOf(path, stats, entry);
  if (!stats || mode === Mode.absent) return { path, mode, id: nullId };
  if (mode !== Mode.submodule) {
    return { path, mode, id: inspector.hash(path, stats, mode), inWorkTree: true };
  }
  return { path, mode, id: inspector.submoduleHead(path) ?? entry?.id ?? nullId };
}

/** Gives a change from status the real id of its working file. */
export function withWorkingId(inspector: Inspector, change: FileChange): FileChange {
  const { inWorkTree, path, id } = change.after;
  const isUnhashed = inWorkTree && id === inspector.repository.hash.nullId;
  return isUnhashed ? changeBetween(change.before, workingVersion(inspector, path)) : change;
}

/** The unstaged changes. Conflicted paths are in `conflicts` only. */
export function diffIndexToWorktree(
  inspector: Inspector,
  options?: WorkingChangeOptions,
): WorkingDiff {
  const { unstaged, conflicts, submodules, unjudged } = findWorkingChanges(inspector, options);
  assertAllJudged(unjudged);
  const changes = unstaged.map((change) => withWorkingId(inspector, change));
  return { changes, conflicts, submodules, reader: workingReader(inspector) };
}

/** From a tree to the tracked files as they are on disk; null is the empty tree. */
export function diffTreeToWorktree(
  inspector: Inspector,
  tree: ObjectId | null,
  options: WorkingChangeOptions = {},
): WorkingDiff {
  const { repository, index } = inspector;
  const working = diffIndexToWorktree(inspector, options);
  const staged = diffTreeToIndex(repository.objects, tree, index, options.pathspec);
  const sides = new Map(staged.map(({ before, after }) => [after.path, { before, after }]));
  for (const { before, after } of working.changes) {
    const inIndex = index.get(after.path)?.intentToAdd ? absentVersion(before) : before;
    sides.set(after.path, { before: sides.get(after.path)?.before ?? inIndex, after });
  }
  for (const { path } of working.conflicts) {
    const after = workingVersion(inspector, path);
    sides.set(path, { before: sides.get(path)?.before ?? absentVersion(after), after });
  }
  const changes = [...sides.values()]
    .filter(({ before, after }) => exists(before) || exists(after))
    .filter(({ before, after }) => !isSameVersion(before, after) || after.isDirty)
    .map(({ before, after }) => changeBetween(before, after))
    .sort((a, b) => compareBytes(a.after.path, b.after.path));
  return { ...working, changes };
}
