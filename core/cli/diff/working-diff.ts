import { absentVersion, changeBetween, type FileChange } from '../../diff/change';
import type { CombinedChange } from '../../diff/combined';
import { blobReader, type ContentReader } from '../../diff/content';
import { FileDiffer } from '../../diff/file-diff';
import { detectRenames } from '../../diff/renames';
import { diffTrees } from '../../diff/tree-diff';
import { compareBytes } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { isSameVersion } from '../../format/index-file/index-entry';
import type { Pathspec } from '../../format/patterns/pathspec';
import { readIndex } from '../../store/index-file';
import { Inspector } from '../../worktree/inspector';
import { diffTreeToIndex, versionOf } from '../../worktree/staged-changes';
import { headTreeOf, type Conflict } from '../../worktree/working-changes';
import {
  diffIndexToWorktree,
  diffTreeToWorktree,
  workingVersion,
} from '../../worktree/working-diff';
import type { Context } from '../context';
import { inWorktree } from '../working-tree';
import type { DiffValues } from './diff-settings';
import { DiffWriter } from './diff-writer';

type Values = DiffValues & {
  cached?: boolean;
  isPlumbing?: boolean;
  /** The one that a conflicted file is compared with; 0 for none. */
  stage?: number;
};

function reversed(change: FileChange): FileChange {
  const { status, before, after } = change;
  return status === 'U' ? { status, before: after, after: before } : changeBetween(after, before);
}

/** A conflict with both sides is shown against both; any other is named, then compared with ours. */
function describeConflicts(
  inspector: Inspector,
  conflicts: Conflict[],
  mayCombine: boolean,
  stage = 2,
) {
  const combined: CombinedChange[] = [];
  const plain: FileChange[] = [];
  for (const { path, stages } of conflicts) {
    const result = workingVersion(inspector, path);
    // Git prints no id for the working side of a conflict.
    const unnamed = { ...result, id: inspector.repository.hash.nullId };
    const sides = stages.map((side) => side && { ...side, path });
    const [, ours, theirs] = sides;
    if (mayCombine && ours && theirs) {
      combined.push({
        result: unnamed,
        fromParents: [ours, theirs].map((before) => ({ status: 'M', before, after: result })),
      });
      continue;
    }
    const absent = absentVersion(result);
    plain.push({ status: 'U', before: absent, after: { ...absent, mode: result.mode } });
    const other = stage > 0 && sides[stage - 1];
    if (other && !isSameVersion(other, result)) plain.push(changeBetween(other, result));
  }
  return { combined, plain };
}

/** The forms of `diff` that involve the index or the working tree. Gives the exit status. */
export function writeWorkingDiff(
  context: Context,
  values: Values,
  tree: ObjectId | undefined,
  pathspec: Pathspec,
): number {
  const { repository } = context;
  const { objects } = repository;
  const index = readIndex(repository);
  const base = values.cached ? (tree ?? headTreeOf(repository)) : tree;
  const listOldFiles = () =>
    base === undefined
      ? index.matching(pathspec).map(versionOf)
      : diffTrees(objects, base, null, { pathspec }).map(({ before }) => before);
  const writerFor = (reader: ContentReader) => {
    const defaults = values.isPlumbing
      ? { isPorcelain: false, formats: { list: 'raw' as const } }
      : { isPorcelain: true, formats: { patch: true } };
    const writer = new DiffWriter(
      context,
      values,
      defaults,
      new FileDiffer(repository, { reader }),
    );
    const finish = (found: FileChange[]) => {
      const changes = values.isReversed ? found.map(reversed) : found;
      const paired = writer.renames && detectRenames(changes, reader, writer.renames, listOldFiles);
      writer.write(writer.filter(paired?.changes ?? changes));
      return writer.finish();
    };
    return { writer, finish };
  };
  if (values.cached) {
    return writerFor(blobReader(objects)).finish(
      diffTreeToIndex(objects, base ?? null, index, pathspec),
    );
  }
  return inWorktree(context, (worktree) => {
    const inspector = new Inspector(worktree, index);
    const options = { pathspec, ignoreSubmodulesByDefault: 'untracked' as const };
    if (tree !== undefined) {
      const { changes, reader } = diffTreeToWorktree(inspector, tree, options);
      return writerFor(reader).finish(changes);
    }
    const { changes, conflicts, reader } = diffIndexToWorktree(inspector, options);
    const { writer, finish } = writerFor(reader);
    const mayCombine = !!writer.output.patch && values.stage === undefined;
    const { combined, plain } = describeConflicts(inspector, conflicts, mayCombine, values.stage);
    if (combined.length > 0) writer.writeMerge({ changes: combined, fromFirstParent: [] }, true);
    return finish([...plain, ...changes].sort((a, b) => compareBytes(a.after.path, b.after.path)));
  });
}
