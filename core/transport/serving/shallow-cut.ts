import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { commitTableOf, type CommitTable } from '../../history/table/commit-table';
import type { StoredView } from '../../store/packing/stored-view';

/** How much history a client asks for. */
export interface Deepening {
  depth?: number;
  /** The depth counts from the client's present boundary. */
  isRelative?: boolean;
  since?: number;
  /** Leave out what these reach. */
  excluded: ObjectId[];
}

export interface ShallowCut {
  /** Commits to be sent without their parents. */
  boundary: ObjectId[];
  /** The client's boundary commits whose parents it now gets. */
  lifted: ObjectId[];
}

/** What `fetch --unshallow` asks for. */
const endlessDepth = 2 ** 31 - 1;

export function isDeepening({ depth, since, excluded }: Deepening): boolean {
  return depth !== undefined || since !== undefined || excluded.length > 0;
}

/** All ids are of commits. `tips` are the server's own, from which a client's boundary may be reached. */
export function cutHistory(
  view: StoredView,
  deepening: Deepening,
  ends: { wants: ObjectId[]; theirShallow: ObjectId[]; tips: () => ObjectId[] },
  throwIfCancelled?: () => void,
): ShallowCut {
  const { depth, isRelative, since = -Infinity, excluded } = deepening;
  const table = commitTableOf(view);
  const rowsOf = (ids: Iterable<ObjectId>) => [...ids].map((id) => table.intern(id));
  const ownBoundary = new Set(rowsOf(view.shallow));
  const boundary: number[] = [];
  const spread = (from: number[], stopsAt: (commit: number, level: number) => boolean) =>
    spreadFrom(table, from, (commit, level) => (throwIfCancelled?.(), stopsAt(commit, level)));
  const cutting = (from: number[], stopsAt: (commit: number, level: number) => boolean) =>
    spread(from, (commit, level) => {
      const stops = ownBoundary.has(commit) || stopsAt(commit, level);
      if (stops) boundary.push(commit);
      return stops;
    });

  let reached: Set<number>;
  const theirs = rowsOf(ends.theirShallow);
  if (depth === undefined) {
    const outside = spread(rowsOf(excluded), () => false);
    const isOutside = (commit: number) =>
      outside.has(commit) || (table.load(commit), table.columns.dates[commit] < since);
    const wants = rowsOf(ends.wants).filter((commit) => !isOutside(commit));
    if (wants.length === 0) {
      throw new PlaitError('nothing-to-do', 'No commit is that recent. Ask for more history.');
    }
    // A wanted ref that lies outside is still sent, so its history must be cut too.
    reached = cutting(rowsOf(ends.wants), (commit) =>
      [commit, ...table.parentsOf(commit)].some(isOutside),
    );
  } else if (isRelative || depth === endlessDepth) {
    const served = spread(rowsOf(ends.tips()), () => false);
    const from = [
      ...theirs.filter((commit) => served.has(commit)),
      ...(isRelative ? [] : rowsOf(ends.wants)),
    ];
    reached = cutting(from, (_, level) => level > depth);
  } else {
    reached = cutting(rowsOf(ends.wants), (_, level) => level === depth);
  }
  const isCut = new Set(boundary);
  const idsOf = (commits: number[]) => commits.map((commit) => table.idOf(commit));
  return {
    boundary: idsOf(boundary),
    lifted: idsOf(theirs.filter((commit) => reached.has(commit) && !isCut.has(commit))),
  };
}

/** Level by level, so that each commit is met at its least distance. The first level is 1. */
function spreadFrom(
  table: CommitTable,
  from: number[],
  stopsAt: (commit: number, level: number) => boolean,
): Set<number> {
  const reached = new Set(from);
  for (let level = 1, front = [...reached]; front.length > 0; level++) {
    const next: number[] = [];
    for (const commit of front) {
      for (const parent of stopsAt(commit, level) ? [] : table.parentsOf(commit)) {
        if (reached.size < reached.add(parent).size) next.push(parent);
      }
    }
    front = next;
  }
  return reached;
}
