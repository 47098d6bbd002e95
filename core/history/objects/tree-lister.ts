import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { corruptObject, type ObjectType } from '../../format/object';
import type { ObjectFilter } from '../../format/object-filter';
import { maxTreeDepth, Mode, type TreeCursor } from '../../format/tree';
import { visitNewEntries, type VisitedTree } from '../../format/tree-novelty';
import { BoundedCache } from '../../store/bounded-cache';
import type { Meter } from '../../store/packing/job';
import { Role, type ObjectList } from '../../store/packing/object-list';
import { nameKeyOf, pathKeyOf } from '../../store/packing/path-keys';
import type { StoredView } from '../../store/packing/stored-view';

interface ListerOptions {
  filter: ObjectFilter;
  meter: Meter;
  /** Whether a tree that is not here may be passed over. */
  mayBeAbsent?: (id: ObjectId) => boolean;
}

/** The versions of a folder take turns in two blocks of memory, as fresh memory is slow. */
interface ListedTree extends VisitedTree {
  depth: number;
  memory: Buffer;
  spare?: Buffer;
}

/** Adds trees and all that they hold to a list. Give it the receiver's trees first. */
export class TreeLister {
  /** By path, the version of a folder that was listed last. */
  private readonly latest = new BoundedCache<number, ListedTree>(
    32 << 20,
    ({ memory, spare }) => memory.length * 1.5 + (spare?.length ?? 0) + 300,
  );
  /** Under a depth limit, a tree met again nearer the top has more to give. */
  private readonly listedAt = new Map<number, number>();

  constructor(
    private readonly view: StoredView,
    private readonly list: ObjectList,
    private readonly options: ListerOptions,
  ) {}

  addRoot(rawIds: Uint8Array, start: number, role: Role): void {
    const row = this.add(rawIds, start, 'tree', role, 0);
    if (row >= 0) this.open(row, role, 0, 0);
  }

  /** What is asked for by its id is sent, whatever the filter says and the receiver seems to have. */
  addWanted(id: ObjectId, type: ObjectType): void {
    const row = this.list.add(Buffer.from(id, 'hex'), 0, type, Role.sent);
    this.list.roles[row] = Role.sent;
    if (type === 'tree') this.open(row, Role.sent, 0, -1);
  }

  /** Gives the object's row if there is more to do for it, or else -1. */
  private add(rawIds: Uint8Array, start: number, type: 'tree' | 'blob', role: Role, depth: number) {
    const { list } = this;
    const { filter, meter } = this.options;
    if (role === Role.sent && depth >= filter.depthLimit) return -1;
    if (role === Role.sent && type === 'blob' && filter.blobLimit === 0) return -1;
    const { count } = list.ids;
    const row = list.add(rawIds, start, type, role);
    if (row < count) {
      if (list.typeOf(row) !== type) {
        const problem = `it is used as a ${list.typeOf(row)} and as a ${type}`;
        throw corruptObject(list.ids.idOf(row), problem);
      }
      return this.listedAt.size > 0 && depth < (this.listedAt.get(row) ?? 0) ? row : -1;
    }
    if (role === Role.sent && this.isFilteredOut(row, type)) list.roles[row] = Role.omitted;
    else if (role === Role.sent) meter.step();
    return row;
  }

  private isFilteredOut(row: number, type: ObjectType): boolean {
    const { types, blobLimit } = this.options.filter;
    if (!types.includes(type)) return true;
    if (type !== 'blob' || blobLimit === Infinity) return false;
    return (this.view.objects.sizeOf(this.list.ids.idOf(row)) ?? 0) >= blobLimit;
  }

  private open(row: number, role: Role, pathKey: number, depth: number): void {
    const { objects } = this.view;
    const { filter, mayBeAbsent, meter } = this.options;
    const id = this.list.ids.idOf(row);
    if (depth > maxTreeDepth) {
      throw new PlaitError(
        'limit-exceeded',
        `Tree ${id} is nested more than ${maxTreeDepth} deep.`,
      );
    }
    if (role === Role.sent && filter.depthLimit < Infinity) {
      this.listedAt.set(row, depth);
      if (depth + 1 >= filter.depthLimit) return;
    }
    if (role === Role.theirs) meter.poll();
    if ((role === Role.theirs || mayBeAbsent) && !objects.has(id)) {
      if (role === Role.theirs || mayBeAbsent?.(id)) return;
    }
    const { nameKeys, pathKeys } = this.list;
    const atPath = this.latest.get(pathKey);
    // Keys can collide. At another depth it may be a tree that is still being visited.
    const earlier = atPath?.depth === depth ? atPath : undefined;
    const visit = ({ data, mode, nameStart, nameEnd }: TreeCursor) => {
      if (mode === Mode.submodule) return;
      const type = mode === Mode.tree ? 'tree' : 'blob';
      const entry = this.add(data, nameEnd + 1, type, role, depth + 1);
      if (entry < 0) return;
      nameKeys[entry] = nameKeyOf(data, nameStart, nameEnd);
      pathKeys[entry] = pathKeyOf(pathKey, data, nameStart, nameEnd);
      if (type === 'tree') this.open(entry, role, pathKeys[entry], depth + 1);
    };
    const borrowed = objects.borrow(id, 'tree');
    const fits = earlier?.spare !== undefined && earlier.spare.length >= borrowed.length;
    const memory = fits ? earlier.spare! : Buffer.allocUnsafe(Math.ceil(borrowed.length * 1.1));
    const data = memory.subarray(0, borrowed.copy(memory));
    const { view, starts } = visitNewEntries(data, id, earlier, visit);
    this.latest.set(pathKey, { data, view, starts, depth, memory, spare: earlier?.memory });
  }
}
