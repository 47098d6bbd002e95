import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Mode } from '../../format/tree';
import type { Repository } from '../../store/repository';

const maxPaths = 50;
const listings = new WeakMap<Repository, { tree: ObjectId; paths: [ByteString, string][] }>();

/** Each path of HEAD, beside the text that it is matched by. */
function pathsOfHead(repository: Repository, throwIfCancelled: () => void) {
  const { objects, refs } = repository;
  const head = refs.head().id;
  if (!head) return [];
  const { tree } = objects.readCommit(head);
  if (listings.get(repository)?.tree !== tree) {
    const paths = diffTrees(objects, null, tree, { showTrees: true, throwIfCancelled })
      .map(({ after }) => after.path + (after.mode === Mode.tree ? '/' : ''))
      .map((path): [ByteString, string] => [path, toDisplayText(path).toLowerCase()]);
    listings.set(repository, { tree, paths });
  }
  return listings.get(repository)!.paths;
}

/** Paths that start with the text come first, then names that do; the shortest of each first. */
export function suggestPaths(repository: Repository, text: string, throwIfCancelled: () => void) {
  const wanted = text.toLowerCase();
  const rankOf = (path: string) =>
    path.startsWith(wanted) ? 0 : path.includes(`/${wanted}`) ? 1 : 2;
  return pathsOfHead(repository, throwIfCancelled)
    .filter(([, folded]) => folded.includes(wanted))
    .map(([path, folded]) => ({ path, rank: rankOf(folded) }))
    .sort((a, b) => a.rank - b.rank || a.path.length - b.path.length)
    .slice(0, maxPaths)
    .map(({ path }) => path);
}
