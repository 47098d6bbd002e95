import { diffTrees } from '../../diff/tree-diff';
import type { ObjectId } from '../../format/hash';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import { isAncestor } from '../ancestry';

export interface LinkedCommit {
  id: ObjectId;
  parents: ObjectId[];
}

interface Simplified {
  /** Those that remain, with their parents among them, in the order given. */
  commits: LinkedCommit[];
  /** For every commit given, the one that stands for it; null before the paths first appear. */
  standIns: Map<ObjectId, ObjectId | null>;
}

/** Tells whether two commits agree on some paths. Null stands for having no files. */
function comparerFor({ objects }: Repository, pathspec: Pathspec) {
  const isPlain = pathspec.items.every((item) => item.isPlain && !item.isExclusion);
  const known = new Map<ObjectId | null, string>();
  const contentOf = (commit: ObjectId | null) => {
    let content = known.get(commit);
    if (content === undefined) {
      const tree = commit ? objects.readCommit(commit).tree : objects.hash.emptyTree;
      const versionOf = ({ path }: { path: string }) => {
        const entry = objects.entryAt(tree, path.replace(/\/$/, ''));
        return entry && entry.id !== objects.hash.emptyTree ? entry.mode + entry.id : '';
      };
      known.set(commit, (content = isPlain ? pathspec.items.map(versionOf).join() : tree));
    }
    return content;
  };
  return (a: ObjectId | null, b: ObjectId) =>
    contentOf(a) === contentOf(b) ||
    (!isPlain && diffTrees(objects, contentOf(a), contentOf(b), { pathspec }).length === 0);
}

/** The history of some paths by the rules of `--simplify-merges`. `commits` has parents first. */
export function simplifyMerges(
  repository: Repository,
  commits: readonly LinkedCommit[],
  pathspec: Pathspec,
  onStep?: () => void,
): Simplified {
  const isSame = comparerFor(repository, pathspec);
  const result: Simplified = { commits: [], standIns: new Map() };
  const { standIns } = result;
  for (const { id, parents } of commits) {
    onStep?.();
    const stands = parents.map((it) => (standIns.has(it) ? standIns.get(it)! : it));
    const distinct = parents.length > 0 ? [...new Set(stands)] : [null];
    const isImplied = (it: ObjectId) =>
      distinct.some((other) => other && other !== it && isAncestor(repository, it, other));
    const same = distinct.filter((it) => isSame(it, id));
    let needed = distinct.filter((it) => it !== null && !isImplied(it));
    if (same.length > 0 && !needed.some((it) => same.includes(it)))
      needed = distinct.filter((it) => it === same[0] || needed.includes(it));
    const isIdle = needed.length === 1 && same.length > 0;
    standIns.set(id, isIdle ? needed[0] : id);
    if (!isIdle) result.commits.push({ id, parents: needed.filter((it) => it !== null) });
  }
  return result;
}
