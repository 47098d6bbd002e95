import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { maxTreeDepth, Mode, TreeCursor } from '../../format/tree';
import { unlessDamaged, type Reach } from '../../history/objects/reach';
import { Meter, type PackJob } from '../../store/packing/job';
import { Role } from '../../store/packing/object-list';
import type { StoredView } from '../../store/packing/stored-view';
import type { Loss } from './check';

interface Impact {
  /** Newest first: those that cannot be checked out or, for a commit, whose history is cut. */
  commits: ObjectId[];
  /** The top folder is the empty path. */
  paths: Set<ByteString>;
}

/** By the row of a lost object, one path to it. */
type Hits = ReadonlyMap<number, ByteString>;
const noHits: Hits = new Map();

/** What each loss touches. Every tree is read once, however many commits share it. */
export function impactOf(
  view: StoredView,
  reach: Reach,
  losses: readonly Loss[],
  job: PackJob = {},
): Impact[] {
  const { list } = reach;
  const byRow = new Map<number, Impact>();
  const hitsByRow = new Array<Hits | undefined>(list.ids.count);
  const impacts = losses.map(({ id, roots }): Impact => {
    const staged = roots
      .filter(({ kind }) => kind === 'index')
      .map(({ name }) => name.replace(/\/$/, ''));
    const impact = { commits: [], paths: new Set(staged) };
    const row = list.ids.findId(id);
    if (row >= 0) hitsByRow[row] = new Map([[row, '']]);
    byRow.set(row, impact);
    return impact;
  });
  byRow.delete(-1);
  const hitsIn = (tree: number, depth: number): Hits => {
    if (hitsByRow[tree] || list.roles[tree] !== Role.sent || depth > maxTreeDepth)
      return hitsByRow[tree] ?? noHits;
    const hits = new Map<number, ByteString>();
    const id = list.ids.idOf(tree);
    unlessDamaged(() => {
      for (const entry = new TreeCursor(view.objects.readAs(id, 'tree'), id); entry.next();) {
        const row = list.ids.find(entry.data, entry.nameEnd + 1);
        const inner =
          row >= 0 && entry.mode === Mode.tree ? hitsIn(row, depth + 1) : hitsByRow[row];
        if (!inner?.size || entry.mode === Mode.submodule) continue;
        for (const [lost, path] of inner)
          hits.set(lost, path ? `${entry.name}/${path}` : entry.name);
      }
    });
    return (hitsByRow[tree] = hits.size > 0 ? hits : noHits);
  };

  const commits =
    byRow.size > 0 ? list.rowsWith(Role.sent).filter((row) => list.typeOf(row) === 'commit') : [];
  const meter = new Meter(job, 'Tracing the damage', commits.length);
  const dates = new Map<ObjectId, number>();
  for (const row of commits) {
    meter.step();
    const id = list.ids.idOf(row);
    unlessDamaged(() => {
      const { tree, parents, committer } = view.objects.readCommit(id);
      dates.set(id, committer.time ?? 0);
      for (const parent of parents) byRow.get(list.ids.findId(parent))?.commits.push(id);
      for (const [lost, path] of hitsIn(list.ids.findId(tree), 0)) {
        byRow.get(lost)?.commits.push(id);
        byRow.get(lost)?.paths.add(path);
      }
    });
  }
  for (const { commits: ids } of impacts) ids.sort((a, b) => dates.get(b)! - dates.get(a)!);
  return impacts;
}
