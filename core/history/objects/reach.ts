import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { corruptObject, type ObjectType } from '../../format/object';
import { maxTreeDepth, Mode, type TreeCursor } from '../../format/tree';
import { visitNewEntries, type VisitedTree } from '../../format/tree-novelty';
import { BoundedCache } from '../../store/bounded-cache';
import { readGrafts } from '../../store/grafts';
import { Meter, type PackJob } from '../../store/packing/job';
import { ObjectList, Role } from '../../store/packing/object-list';
import { nameKeyOf, pathKeyOf } from '../../store/packing/path-keys';
import { presenceIn } from '../../store/packing/presence';
import type { StoredView } from '../../store/packing/stored-view';
import { CommitQueue } from '../walking/commit-queue';
import { promisesIn } from './connectivity';

/** An object that is wanted, and is absent or cannot be read. */
export interface Gap {
  id: ObjectId;
  /** What it is wanted as; null where only its id was given. */
  type: ObjectType | null;
  /** The row of the first object that led to it, or -1. */
  referrer: number;
  error: PlaitError;
}

interface ReachOptions extends PackJob {
  /** Passes over the trees of commits. */
  commitsOnly?: boolean;
  /** Is told the name under which each tree and blob is first met. */
  onEntry?: (row: number, tree: number, name: ByteString) => void;
  /** Objects that must not be read, as they are known not to be what their ids say. */
  unsound?: ReadonlyMap<ObjectId, PlaitError>;
}

/**
 * All that some objects lead to. Unlike `listObjects` it can be added to, goes on past damage, and
 * believes nothing but the objects: a commit-graph may have outlived them.
 */
export class Reach {
  /** An absent object has the role `omitted`. */
  readonly list: ObjectList;
  /** By row: the first object that led to it, or -1. */
  readonly referrers: number[] = [];
  readonly isPromised: (id: ObjectId) => boolean;
  private readonly isListed: (rawIds: Uint8Array, start: number) => boolean;
  private readonly grafts: Map<ObjectId, ObjectId[]>;
  private readonly meter: Meter;
  private readonly queue = new CommitQueue();
  private readonly queued = new Map<number, { tree: ObjectId; parents: ObjectId[] }>();
  /** By path, the version of a folder that was opened last. */
  private readonly latest = new BoundedCache<number, VisitedTree>(
    32 << 20,
    ({ data }) => data.length * 1.5 + 300,
  );
  private later: [id: ObjectId, type: ObjectType, referrer: number][] = [];
  private gaps: Gap[] = [];

  constructor(
    private readonly view: StoredView,
    private readonly options: ReachOptions = {},
  ) {
    this.list = new ObjectList(view.hash.byteLength);
    this.isListed = presenceIn(view);
    this.isPromised = promisesIn(view, options) ?? (() => false);
    this.grafts = readGrafts(view);
    this.meter = new Meter(options, 'Counting objects');
  }

  has(id: ObjectId): boolean {
    return this.list.ids.findId(id) >= 0;
  }

  /** Gives the gaps that had not been met before. What a partial clone was promised is none. */
  add(starts: Iterable<ObjectId>): Gap[] {
    const { queue, queued } = this;
    for (const id of starts) if (!this.has(id)) this.start(id);
    const trees: typeof this.later = [];
    while (queue.size > 0) {
      const row = queue.pop();
      const { tree, parents } = queued.get(row)!;
      queued.delete(row);
      for (const parent of parents) this.follow(parent, 'commit', row);
      if (!this.options.commitsOnly) trees.push([tree, 'tree', row]);
    }
    // What is met under a commit gets its path, by which similar objects are found for deltas.
    const { later } = this;
    this.later = [];
    for (const link of [...trees, ...later.filter(([, type]) => type === 'tree'), ...later]) {
      this.follow(...link);
    }
    return this.gaps.splice(0);
  }

  private start(id: ObjectId): void {
    const { objects } = this.view;
    this.meter.poll();
    try {
      const type = objects.info(id)?.type;
      if (type) this.followSoon(id, type, -1);
      else if (!this.isPromised(id)) throw objects.missing(id);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.gaps.push({ id, type: null, referrer: -1, error });
    }
  }

  private followSoon(id: ObjectId, type: ObjectType, referrer: number): void {
    if (type === 'commit' || type === 'tag') this.follow(id, type, referrer);
    else if (!this.options.commitsOnly) this.later.push([id, type, referrer]);
  }

  private follow(id: ObjectId, type: ObjectType, referrer: number): void {
    const row = this.enter(Buffer.from(id, 'hex'), 0, type, referrer, 0, 0);
    if (row >= 0) this.open(row, type, 0);
  }

  /** The new row, or -1 for an object that has been met. */
  private enter(
    rawIds: Uint8Array,
    start: number,
    type: ObjectType,
    referrer: number,
    nameKey: number,
    pathKey: number,
  ): number {
    const { list } = this;
    const row = list.add(rawIds, start, type, Role.sent, nameKey, pathKey);
    if (row === this.referrers.length) {
      this.referrers.push(referrer);
      this.meter.step();
      return row;
    }
    if (list.typeOf(row) !== type) {
      const id = list.ids.idOf(row);
      const error = corruptObject(id, `it is used as a ${list.typeOf(row)} and as a ${type}`);
      this.gaps.push({ id, type, referrer, error });
    }
    return -1;
  }

  private open(row: number, type: ObjectType, depth: number): void {
    const { list, view, options } = this;
    const isListed = this.isListed(list.ids.bytes, row * list.ids.idLength);
    if (isListed && type === 'blob' && !options.unsound?.size) return;
    const id = list.ids.idOf(row);
    try {
      if (!isListed && !view.objects.hasSinceRefresh(id)) {
        const isPromised = this.isPromised(id);
        if (isPromised || !view.objects.has(id)) {
          list.roles[row] = Role.omitted;
          if (isPromised) return;
          throw view.objects.missing(id);
        }
      }
      const damage = options.unsound?.get(id);
      if (damage) throw damage;
      if (type === 'tree') this.openTree(row, id, depth);
      if (type === 'commit') this.openCommit(row, id);
      if (type === 'tag') {
        const tag = view.objects.readTag(id);
        this.followSoon(tag.object, tag.type, row);
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.gaps.push({ id, type, referrer: this.referrers[row], error });
    }
  }

  /** A graft can be taken away again, so the parents that it hides count too, if they are here. */
  private openCommit(row: number, id: ObjectId): void {
    const { objects, shallow } = this.view;
    const { tree, parents, committer } = objects.readCommit(id);
    const grafted = this.grafts.get(id);
    const hidden = grafted && !shallow.has(id) ? parents.filter((it) => objects.has(it)) : [];
    this.queued.set(row, { tree, parents: grafted ? [...grafted, ...hidden] : parents });
    this.queue.push(row, committer.time ?? 0);
  }

  private openTree(row: number, id: ObjectId, depth: number): void {
    if (depth > maxTreeDepth) throw corruptObject(id, 'its trees are nested too deeply');
    const pathKey = this.list.pathKeys[row];
    const visit = (entry: TreeCursor) => {
      const { data, mode, nameStart, nameEnd } = entry;
      if (mode === Mode.submodule) return;
      const type = mode === Mode.tree ? 'tree' : 'blob';
      const nameKey = nameKeyOf(data, nameStart, nameEnd);
      const key = pathKeyOf(pathKey, data, nameStart, nameEnd);
      const child = this.enter(data, nameEnd + 1, type, row, nameKey, key);
      if (child < 0) return;
      this.options.onEntry?.(child, row, entry.name);
      this.open(child, type, depth + 1);
    };
    const data = this.view.objects.readAs(id, 'tree');
    this.latest.set(pathKey, visitNewEntries(data, id, this.latest.get(pathKey), visit));
  }
}

const damageCodes = ['missing-object', 'corrupt-object', 'corrupt-pack', 'wrong-object-type'];

export function isDamage(error: unknown): error is PlaitError {
  return error instanceof PlaitError && damageCodes.includes(error.code);
}

/** Null where an object that `read` needs is missing or damaged. */
export function unlessDamaged<T>(read: () => T): T | null {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return null;
    throw error;
  }
}
