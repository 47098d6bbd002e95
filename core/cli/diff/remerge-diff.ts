import type { FileChange } from '../../diff/change';
import { blobReader } from '../../diff/content';
import { FileDiffer } from '../../diff/file-diff';
import { compareBytes } from '../../format/bytes';
import { groupBy } from '../../format/grouping';
import type { ObjectId } from '../../format/hash';
import type { Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { messageOf } from '../../merge/messages';
import { remerge } from '../../merge/remerge';
import { isConflictNote } from '../../merge/result';
import { setupForPrediction } from '../../operations/merge-setup';
import { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import type { DiffWriter } from './diff-writer';

/** What a merge's author changed, with the conflicts that they faced, and a differ that can read it. */
export function compareWithRemerge(
  repository: Repository,
  diffs: DiffWriter,
  merge: { parents: ObjectId[]; tree: ObjectId },
  pathspec?: Pathspec,
): { changes: FileChange[]; differ: FileDiffer } {
  const setup = { ...setupForPrediction(repository), programs: new Programs(repository) };
  const { tree, notes, labels } = remerge(repository, merge.parents, setup);
  // Git says nothing here of files that followed a moved folder.
  const reported = notes.filter((note) => isConflictNote(note) && note.kind !== 'file-location');
  const conflicts = groupBy(
    reported.filter((note) => pathspec?.matches(note.path) !== false),
    ({ path }) => path,
  );
  const remarked = (change: FileChange): FileChange => ({
    ...change,
    remarks: conflicts
      .get(change.before.path)
      ?.map((note) => `remerge ${messageOf(note, labels).text.replaceAll('\n', '\n ')}`),
  });
  const changes = diffs.compareTrees(tree, merge.tree, pathspec, setup.objects);
  const shown = new Set(changes.map(({ before }) => before.path));
  const untouched = [...conflicts.keys()]
    .filter((path) => !shown.has(path))
    .map((path): FileChange => {
      const file = { path, mode: Mode.absent, id: repository.hash.nullId };
      return { status: 'U', before: file, after: file };
    });
  const differ = new FileDiffer(repository, { reader: blobReader(setup.objects) });
  if (!diffs.output.patch || conflicts.size === 0) return { changes, differ };
  const all = [...changes, ...diffs.filter(untouched)].map(remarked);
  return { changes: all.sort((a, b) => compareBytes(a.before.path, b.before.path)), differ };
}
