import { commonLength, viewOf } from './common-length';
import type { ObjectId } from './hash';
import { TreeCursor } from './tree';

/** A tree whose entries have all been visited. */
export interface VisitedTree {
  data: Buffer;
  view: DataView;
  /** Where each entry starts, then the tree's length. */
  starts: number[];
}

/**
 * Visits every entry that `earlier` lacks, and perhaps a few that it has. Versions of a folder differ
 * in one entry of hundreds, and comparing the rest is many times quicker than looking each one up.
 */
export function visitNewEntries(
  data: Buffer,
  id: ObjectId,
  earlier: VisitedTree | undefined,
  visit: (entry: TreeCursor) => void,
): VisitedTree {
  const view = viewOf(data);
  const cursor = new TreeCursor(data, id);
  const earlierCount = earlier ? earlier.starts.length - 1 : 0;
  // Growing the list entry by entry would cost more than the comparing does.
  const starts = new Array<number>(earlierCount + 2);
  let count = 0;
  let nth = 0;
  for (let at = 0; at < data.length;) {
    if (earlier && nth < earlierCount) {
      const known = earlier.starts;
      const shift = at - known[nth];
      const most = Math.min(data.length - at, earlier.data.length - known[nth]);
      const sameUntil = known[nth] + commonLength(view, at, earlier.view, known[nth], most);
      while (nth < earlierCount && known[nth + 1] <= sameUntil)
        starts[count++] = known[nth++] + shift;
      at = known[nth] + shift;
    }
    cursor.end = at;
    if (!cursor.next()) break;
    if (earlier && nth < earlierCount) {
      const order = compareNames(earlier.data, earlier.starts[nth], cursor);
      if (order <= 0) nth++;
      if (order < 0) continue;
    }
    starts[count++] = at;
    at = cursor.end;
    visit(cursor);
  }
  starts[count] = data.length;
  starts.length = count + 1;
  return { data, view, starts };
}

function compareNames(tree: Buffer, entryStart: number, { data, nameStart }: TreeCursor): number {
  let at = entryStart;
  while (tree[at++] !== 0x20);
  for (let other = nameStart; ; at++, other++) {
    if (tree[at] !== data[other] || tree[at] === 0) return tree[at] - data[other];
  }
}
