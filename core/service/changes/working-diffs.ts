import { isDeepStrictEqual } from 'node:util';
import { changeBetween, exists, type FileChange, type FileVersion } from '../../diff/change';
import type { ContentReader } from '../../diff/content';
import { FileDiffer } from '../../diff/file-diff';
import type { ByteString } from '../../format/bytes';
import type { StoredFile } from '../../format/index-file/index-entry';
import { assertSafePath } from '../../format/path';
import { Mode } from '../../format/tree';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { Inspector } from '../../worktree/inspector';
import { workingReader, workingVersion } from '../../worktree/working-diff';
import type { ParsedInputOf } from '../contract';
import type { WorkingComparison } from '../contract/changes';
import { DiffSet } from '../diff/diff-set';
import type { Scope } from '../operations/scope';
import { stagingBaseOf } from './live-status';

/** A set outlives the call that made it, so it reads through whichever call is being answered. */
interface Kept {
  comparison: WorkingComparison;
  set: DiffSet;
  current: { reader: ContentReader };
}

/** The window may still ask about the previous diff while the next one is on its way. */
const keptComparisons = 2;
const recent = new WeakMap<Repository, Kept[]>();

function isSame(a: unknown, b: unknown): boolean {
  // Keys without a value do not survive the trip to the window.
  const [first, second] = [a, b].map(
    (value) => JSON.parse(JSON.stringify(value ?? null)) as unknown,
  );
  return isDeepStrictEqual(first, second);
}

function diffSetOf(inspector: Inspector, comparison: WorkingComparison): DiffSet {
  const { repository } = inspector;
  const all = recent.get(repository) ?? [];
  const known = all.find((kept) => isSame(kept.comparison, comparison));
  const current = Object.assign(known?.current ?? {}, { reader: workingReader(inspector) });
  if (known) return known.set;
  const reader: ContentReader = {
    read: (file) => current.reader.read(file),
    size: (file) => current.reader.size(file),
  };
  const set = new DiffSet(
    comparison.changes,
    new FileDiffer(repository, { reader }),
    comparison.options,
  );
  recent.set(repository, [{ comparison, set, current }, ...all].slice(0, keptComparisons));
  return set;
}

function inspectorOf({ worktree, repository }: Scope): Inspector {
  return new Inspector(worktree, readIndex(repository));
}

function changesOf(inspector: Inspector, request: ParsedInputOf<'changes.open'>): FileChange[] {
  const { repository, index } = inspector;
  const tree = request.section === 'staged' ? stagingBaseOf(repository, request.amend) : null;
  const versionAt = (path: ByteString, file?: StoredFile | null): FileVersion =>
    file && file.mode !== Mode.tree
      ? { path, mode: file.mode, id: file.id }
      : { path, mode: Mode.absent, id: repository.hash.nullId };
  return request.files.flatMap(({ path, status, oldPath = path, similarity }) => {
    const entry = index.ours(path);
    const staged = versionAt(path, entry?.intentToAdd ? null : entry);
    if (request.section !== 'staged') assertSafePath(path);
    const [before, after] =
      request.section === 'staged'
        ? [
            versionAt(oldPath, tree === null ? null : repository.objects.entryAt(tree, oldPath)),
            staged,
          ]
        : [staged, workingVersion(inspector, path)];
    if (!exists(before) && !exists(after)) return [];
    const isMoved = oldPath !== path && exists(before) && exists(after);
    return isMoved || status === 'U'
      ? { status, before, after, similarity }
      : changeBetween(before, after);
  });
}

export function openWorkingDiff(scope: Scope, request: ParsedInputOf<'changes.open'>) {
  const inspector = inspectorOf(scope);
  const comparison = { changes: changesOf(inspector, request), options: request.options };
  if (isSame(comparison, request.known)) return null;
  return { ...diffSetOf(inspector, comparison).open(scope.throwIfCancelled), comparison };
}

export function askWorkingDiff(
  scope: Scope,
  { comparison, question }: ParsedInputOf<'changes.ask'>,
) {
  for (const { before, after } of comparison.changes) {
    for (const { path, inWorkTree } of [before, after]) if (inWorkTree) assertSafePath(path);
  }
  return diffSetOf(inspectorOf(scope), comparison).answer(question, scope.throwIfCancelled);
}
