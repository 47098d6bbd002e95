import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Mode, TreeCursor } from '../../format/tree';
import { walkCommits } from '../../history/walking/walk';
import { assertTreeWithinLimits } from '../../store/index-tree';
import { Meter, type PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';

/** The path at which a wanted file was found; empty for a wanted commit or tag. Null for no find. */
export type Trace = ByteString | null;

/** Tells which of some starting points lead to any wanted object. Each tree is read once. */
export class Tracer {
  private readonly known = new Map<ObjectId, Trace>();
  /** The first three bytes of each wanted id, so that most entries need no string. */
  private readonly starts = new Set<number>();
  private readonly wantsFiles: boolean;

  constructor(
    private readonly view: StoredView,
    private readonly wanted: ReadonlySet<ObjectId>,
    tips: Iterable<ObjectId>,
    job: PackJob = {},
  ) {
    const { objects } = view;
    for (const id of wanted) this.starts.add(parseInt(id.slice(0, 6), 16));
    this.wantsFiles = [...wanted].some((id) => objects.info(id)?.type === 'blob');
    const commits = [...new Set(tips)].flatMap((id) => (objects.has(id) ? objects.peel(id) : []));
    const meter = new Meter(job, 'Searching commits');
    const history = walkCommits(
      view,
      commits.filter(({ type }) => type === 'commit'),
      {
        order: 'topo',
        reverse: true,
        tolerateDamage: true,
        throwIfCancelled: job.throwIfCancelled,
      },
    );
    for (const { id, parents } of history) {
      meter.step();
      const inherited = parents.map((it) => this.known.get(it) ?? null).find((it) => it !== null);
      this.known.set(id, inherited ?? this.inCommit(id));
    }
  }

  /** `tip` is one of the starting points. */
  from(tip: ObjectId): Trace {
    const { objects } = this.view;
    if (!objects.has(tip)) return null;
    if (this.wanted.has(tip)) return '';
    const { id, type } = objects.peel(tip);
    if (type === 'tree') return this.inTree(id, 0);
    return this.wanted.has(id) ? '' : (this.known.get(id) ?? null);
  }

  private inCommit(id: ObjectId): Trace {
    const { objects } = this.view;
    if (this.wanted.has(id)) return '';
    return this.wantsFiles && objects.has(id) ? this.inTree(objects.readCommit(id).tree, 0) : null;
  }

  private inTree(id: ObjectId, depth: number): Trace {
    let trace = this.known.get(id);
    if (trace !== undefined) return trace;
    assertTreeWithinLimits(id, depth, 0);
    trace = null;
    const data = this.view.objects.tryRead(id)?.data ?? Buffer.alloc(0);
    for (const entry = new TreeCursor(data, id); trace === null && entry.next();) {
      if (entry.mode === Mode.tree) {
        const inside = this.inTree(entry.id, depth + 1);
        if (inside !== null) trace = `${entry.name}/${inside}`;
      } else if (
        this.starts.has(data.readUIntBE(entry.nameEnd + 1, 3)) &&
        this.wanted.has(entry.id)
      ) {
        trace = entry.name;
      }
    }
    this.known.set(id, trace);
    return trace;
  }
}
