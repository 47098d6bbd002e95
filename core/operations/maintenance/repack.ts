import { utimesSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { corruptObject, hashObject } from '../../format/object';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import {
  holdsSoundly,
  secondsOf,
  statsOf,
  timesIn,
  type StoredPack,
} from '../../store/objects/inventory';
import { Role } from '../../store/packing/object-list';
import type { PackOptions } from '../../store/packing/pack-plan';
import type { Repository } from '../../store/repository';
import { updateServerInfo } from '../../transport/serving/server-info';
import { assertMayDelete, collecting, type Collection, type CollectionOptions } from './collection';
import { expireNothing, type Expiry } from './expiry';
import { addVerifiedPack, selectionOf, syncFolder } from './new-packs';
import { sweep } from './sweep';

export type Compression = Pick<PackOptions, 'window' | 'depth' | 'reuseDeltas' | 'reuseObjects'>;

interface RepackOptions extends CollectionOptions, Compression {
  /** Off, only loose objects are packed. */
  all?: boolean;
  /** Deletes what the new packs make redundant. */
  deletes?: boolean;
  /** Where unreachable objects go that stay: a cruft pack, loose files, or the one new pack. */
  unreachable?: 'cruft' | 'loose' | 'packed';
  /** Unreachable objects no newer than this are not carried over. */
  expiry?: Expiry;
  /** Also deletes loose objects that have expired. */
  prunes?: boolean;
  /** Copies in what is borrowed from alternates. */
  copiesBorrowed?: boolean;
  /** File names of packs to leave, as if they had a `.keep`. */
  keptPacks?: readonly string[];
}

/** Gives the number of objects that were packed. */
export function repack(repository: Repository, options: RepackOptions): number {
  if (options.deletes) assertMayDelete(repository);
  return collecting(repository, options, (collection) => new Repack(collection, options).run());
}

export class Repack {
  private readonly replaced: StoredPack[];
  private readonly staying: StoredPack[];
  private readonly newPacks: string[] = [];
  /** By row, 1 for an object that is in a new pack. */
  private packed = new Uint8Array(0);

  constructor(
    private readonly collection: Collection,
    private readonly options: RepackOptions,
  ) {
    const { packs } = collection.inventory;
    const stays = ({ pack, isKept, isPromisor }: StoredPack) =>
      !options.all || isKept || isPromisor || !!options.keptPacks?.includes(basename(pack.path));
    this.staying = packs.filter(stays);
    this.replaced = packs.filter((it) => !stays(it));
  }

  run(): number {
    const { collection, options } = this;
    const { expiry = expireNothing, prunes } = options;
    collection.markUsed();
    if (options.all)
      collection.spareRecent({ packed: expiry, loose: prunes ? expiry : expireNothing });
    const count = this.writePacks();
    if (options.deletes) this.deleteRedundant();
    return count;
  }

  private isIn(packs: StoredPack[], row: number): boolean {
    const { bytes, idLength } = this.collection.reach.list.ids;
    return packs.some(({ pack }) => pack.index.find(bytes, row * idLength) >= 0);
  }

  private writePacks(): number {
    const { view, reach, inventory, usedCount } = this.collection;
    const { list } = reach;
    const { unreachable = 'loose', copiesBorrowed, all } = this.options;
    // A cruft pack that stays is no home for what is in use again: its objects are there to expire.
    const homes = this.staying.filter((it) => !it.isCruft || it.isKept);
    const isOwn = (row: number) =>
      this.isIn(this.replaced, row) || inventory.loose.has(list.ids.idOf(row));
    const rows = list
      .rowsWith(Role.sent)
      .filter(
        (row) =>
          !this.isIn(homes, row) && ((copiesBorrowed && all && row < usedCount) || isOwn(row)),
      );
    const used = rows.filter((row) => row < usedCount || unreachable === 'packed');
    const cruft = unreachable === 'cruft' ? rows.filter((row) => row >= usedCount) : [];
    this.packed = new Uint8Array(list.ids.count);
    for (const [chosen, timeOf] of [[used], [cruft, this.lastWritten()]] as const) {
      if (chosen.length === 0) continue;
      this.newPacks.push(addVerifiedPack(view, selectionOf(list, chosen), this.options, timeOf));
      for (const row of chosen) this.packed[row] = 1;
    }
    return used.length + cruft.length;
  }

  /** When each unreachable object was last written, so that moving it does not renew its grace. */
  private lastWritten(): (id: ObjectId) => number {
    const { view, reach, inventory, usedCount } = this.collection;
    const { ids } = reach.list;
    const times = new Float64Array(ids.count);
    for (const stored of ids.count > usedCount ? this.replaced : []) {
      const timeAt = timesIn(stored, view.hash);
      for (let position = 0; position < stored.pack.index.count; position++) {
        const row = ids.find(stored.pack.index.idAt(position));
        if (row >= 0) times[row] = Math.max(times[row], timeAt(position));
      }
    }
    return (id) => {
      const loose = inventory.loose.get(id);
      return Math.max(times[ids.findId(id)], loose ? secondsOf(loose) : 0);
    };
  }

  private deleteRedundant(): void {
    const { collection, options, newPacks } = this;
    const { view, reach, inventory, touched } = collection;
    // Loosening can take long, so it is done before the last look as well as after it.
    const loosened = this.loosen(0);
    collection.catchUp(newPacks);
    this.loosen(loosened);
    options.throwIfCancelled?.();
    const homes = [...newPacks, ...this.staying.map(({ stem }) => stem)];
    if (homes.some((stem) => !statsOf(`${stem}.pack`) || !statsOf(`${stem}.idx`))) {
      const message =
        'Another program repacked the repository meanwhile, so nothing was deleted. Try again.';
      throw new PlaitError('changed-meanwhile', message);
    }
    const isRedundant = (id: ObjectId) => {
      const row = reach.list.ids.findId(id);
      if (row < 0) return !!options.prunes;
      return this.packed[row] === 1 || this.hasSoundHome(id);
    };
    sweep(collection, {
      packs: this.replaced.filter(({ stem }) => !newPacks.includes(stem) && !touched.has(stem)),
      loose: [...inventory.loose.keys()].filter((id) => !touched.has(id) && isRedundant(id)),
    });
    if (view.config.getBoolean('repack.updateServerInfo') !== false) updateServerInfo(view);
  }

  private hasSoundHome(id: ObjectId): boolean {
    const { view } = this.collection;
    return this.staying.some(
      ({ pack, isCruft, isKept }) => (!isCruft || isKept) && holdsSoundly(pack, id, view.hash),
    );
  }

  /** Writes out what must stay and would otherwise go with its pack. Gives the row where it ended. */
  private loosen(firstRow: number): number {
    const { view, reach, inventory } = this.collection;
    const { ids } = reach.list;
    const [files] = view.objects.sources.folders;
    const sharing = sharingOf(view.config);
    const folders = new Set<string>();
    let timeOf: ((id: ObjectId) => number) | undefined;
    for (let row = firstRow; row < ids.count; row++) {
      if (this.packed[row] === 1 || !this.isIn(this.replaced, row)) continue;
      const id = ids.idOf(row);
      if (this.hasSoundHome(id)) continue;
      this.options.throwIfCancelled?.();
      const { type, data } = view.objects.read(id);
      if (hashObject(type, data, view.hash) !== id)
        throw corruptObject(id, 'its content is that of another object');
      const time = (timeOf ??= this.lastWritten())(id);
      files.write(id, type, data, (path) => applySharing(path, sharing));
      if (time > 0) utimesSync(files.pathOf(id), time, time);
      folders.add(dirname(files.pathOf(id))).add(inventory.folder);
    }
    folders.forEach(syncFolder);
    return ids.count;
  }
}
