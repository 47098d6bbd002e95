import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { literalPathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { walkCommits } from '../../history/walking/walk';
import { readRulesFile } from '../../store/attributes';
import { commitBehind } from '../../store/objects/commit-behind';
import type { Repository } from '../../store/repository';
import { isNestedRepository } from '../../worktree/nested';
import { gitmodules, isNamed, listSubmodules, type NamedSubmodule } from './gitmodules';
import type { SubmoduleScope } from './scope';

/** Costs next to nothing in a repository that has none. */
export function checkedOutSubmodules(repository: Repository): NamedSubmodule[] {
  if (repository.workTree === null || !readRulesFile(repository.workTree, gitmodules)) return [];
  return listSubmodules(repository)
    .filter(isNamed)
    .filter(({ path }) => isNestedRepository(repository, path));
}

/** For each of these submodules, the commits that it is set to in what `tips` add to `bases`. */
export function pointersSetIn(
  { repository, throwIfCancelled }: SubmoduleScope,
  submodules: { path: ByteString }[],
  { tips, bases }: { tips: (ObjectId | null)[]; bases: (ObjectId | null)[] },
): Map<ByteString, Set<ObjectId>> {
  const { objects } = repository;
  const found = new Map(submodules.map(({ path }) => [path, new Set<ObjectId>()]));
  const pathspec = literalPathspec([...found.keys()]);
  const ends = (ids: (ObjectId | null)[], exclude: boolean) =>
    [...new Set(ids)]
      .flatMap((id) => (id && commitBehind(repository, id)) ?? [])
      .map((id) => ({ id, exclude }));
  const range = [...ends(tips, false), ...ends(bases, true)];
  for (const { id, parents } of walkCommits(repository, range)) {
    throwIfCancelled?.();
    const before = parents.length > 0 ? objects.peelTo(parents[0], 'tree') : null;
    for (const { after } of diffTrees(objects, before, objects.peelTo(id, 'tree'), { pathspec })) {
      if (after.mode === Mode.submodule) found.get(after.path)?.add(after.id);
    }
  }
  return found;
}
