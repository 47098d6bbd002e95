import { absentVersion, changeBetween, type FileChange, type FileVersion } from '../diff/change';
import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { CacheTree } from '../format/index-file/cache-tree';
import { isSameVersion, type IndexEntry } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { everyPath, type Pathspec } from '../format/patterns/pathspec';
import { Mode } from '../format/tree';
import { assertTreeWithinLimits, countTreeEntries } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';

export function versionOf({ path, mode, id }: IndexEntry): FileVersion {
  return { path, mode, id };
}

/**
 * What committing the index would change in a tree; null is the empty tree. A conflict is one `U`
 * change, and a path only intended to be added counts as absent. Needs no working tree.
 */
export function diffTreeToIndex(
  objects: ObjectDatabase,
  tree: ObjectId | null,
  index: Index,
  pathspec: Pathspec = everyPath,
): FileChange[] {
  const { entries } = index;
  const changes: FileChange[] = [];
  const counts = new Map<ObjectId, number>();
  let at = 0;

  const report = (before: FileVersion | null, entry: IndexEntry | null) => {
    const after = entry && !entry.intentToAdd ? versionOf(entry) : null;
    const either = before ?? after;
    if (!either || (!entry?.stage && isSameVersion(before, after))) return;
    if (!pathspec.matches(either.path, either.mode === Mode.submodule)) return;
    const absent = absentVersion(either);
    if (entry?.stage) changes.push({ status: 'U', before: before ?? absent, after: absent });
    else changes.push(changeBetween(before ?? absent, after ?? absent));
  };
  const takeEntry = () => {
    const entry = entries[at++];
    while (entry.stage !== 0 && entries[at]?.path === entry.path) at++;
    return entry;
  };
  const reportAddedBefore = (path: ByteString) => {
    while (at < entries.length && entries[at].path < path) report(null, takeEntry());
  };
  const visit = (
    id: ObjectId,
    folder: ByteString,
    cached: CacheTree | undefined,
    depth: number,
  ) => {
    const [start, end] = index.rangeUnder(folder);
    if (
      (cached?.id === id && cached.entryCount === end - start) ||
      !pathspec.mayMatchInside(folder)
    ) {
      at = end;
      return;
    }
    assertTreeWithinLimits(id, depth, start === end ? countTreeEntries(objects, id, counts) : 0);
    for (const { name, mode, id: entryId } of objects.readTree(id)) {
      const path = folder === '' ? name : `${folder}/${name}`;
      if (mode === Mode.tree) {
        reportAddedBefore(`${path}/`);
        visit(entryId, path, cached?.children.get(name), depth + 1);
        continue;
      }
      if (entries[at]?.path !== path) reportAddedBefore(path);
      report({ path, mode, id: entryId }, entries[at]?.path === path ? takeEntry() : null);
    }
  };

  if (tree !== null) visit(tree, '', index.details.cacheTree ?? undefined, 0);
  while (at < entries.length) report(null, takeEntry());
  return changes;
}
