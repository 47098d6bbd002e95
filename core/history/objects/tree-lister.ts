import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { corruptObject, type ObjectType } from '../../format/object';
import type { ObjectFilter } from '../../format/object-filter';
import { typeCodes } from '../../format/pack-entry';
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

/** Adds trees and all that they hold to a list. Give it the receiver's trees first. */
export class TreeLister {
  /** By path, the version of a folder that was listed last. */
  private readonly latest = new BoundedCache<number, VisitedTree & { depth: number }>(
    32 << 20,
    ({ data }) => data.length * 1.5 + 300,
  );
  /** Under a depth limit, a tree met again nearer the top has more to give. */
  private readonly listedAt = new Map<number, number>();

  constructor(
    private readonly view: StoredView,
    private readonly list: ObjectList,
    private readonly options: ListerOptions,
  ) {}

  addRoot(rawIds: Uint8Array, start: number, role: Role): void {
    this.add(rawIds, start, 'tree', role, 0, 0, 0);
  }

  /** What is asked for by its id is sent, whatever the filter says and the receiver seems to have. */
  addWanted(id: ObjectId, type: ObjectType): void {
    const row = this.list.add(Buffer.from(id, 'hex'), 0, type, Role.sent);
    this.list.roles[row] = Role.sent;
    if (type === 'tree') this.open(row, Role.sent, 0, -1);
  }

  private add(
    rawIds: Uint8Array,
    start: number,
    type: 'tree' | 'blob',
    role: Role,
    nameKey: number,
    pathKey: number,
    depth: number,
  ): void {
    const { list } = this;
    const { filter, meter } = this.options;
    if (role === Role.sent && depth >= filter.depthLimit) return;
    if (role === Role.sent && type === 'blob' && filter.blobLimit === 0) return;
    const { count } = list.ids;
    const row = list.add(rawIds, start, type, role, nameKey, pathKey);
    if (row < count) {
      if (list.typeCodes[row] !== typeCodes[type]) {
        throw corruptObject(
          list.ids.idOf(row),
          `it is used as a ${list.typeOf(row)} and as a ${type}`,
        );
      }
      if (depth < (this.listedAt.get(row) ?? 0)) this.open(row, role, pathKey, depth);
      return;
    }
    if (role === Role.sent && this.isFilteredOut(row, type)) list.roles[row] = Role.omitted;
    else if (role === Role.sent) meter.step();
    if (type === 'tree') this.open(row, role, pathKey, depth);
  }

  private isFilteredOut(row: number, type: ObjectType): boolean {
    const { types, blobLimit } = this.options.filter;
    if (!types.includes(type)) return true;
    if (type !== 'blob' || blobLimit === Infinity) return false;
    return (this.view.objects.info(this.list.ids.idOf(row))?.size ?? 0) >= blobLimit;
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
    const earlier = this.latest.get(pathKey);
    const visit = ({ data, mode, nameStart, nameEnd }: TreeCursor) => {
      if (mode === Mode.submodule) return;
      const nameKey = nameKeyOf(data, nameStart, nameEnd);
      const key = pathKeyOf(pathKey, data, nameStart, nameEnd);
      this.add(
        data,
        nameEnd + 1,
        mode === Mode.tree ? 'tree' : 'blob',
        role,
        nameKey,
        key,
        depth + 1,
      );
    };
    const data = objects.readAs(id, 'tree');
    const { view, starts } = visitNewEntries(
      data,
      id,
      earlier?.depth === depth ? earlier : undefined,
      visit,
    );
    this.latest.set(pathKey, { data, view, starts, depth });
  }
}
