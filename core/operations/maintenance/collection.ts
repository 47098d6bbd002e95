import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Reach, type Gap } from '../../history/objects/reach';
import {
  idsIn,
  secondsOf,
  takeInventory,
  timesIn,
  type Inventory,
} from '../../store/objects/inventory';
import type { PackJob } from '../../store/packing/job';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import type { Expiry } from './expiry';
import { withGcLock } from './gc-lock';
import { idsUndoMayNeed, mentionedIds, readRoots, reflogRoots, type Root } from './roots';

export interface CollectionOptions extends PackJob {
  /** Goes ahead although `gc.pid` says that another is at work. */
  force?: boolean;
  /** Off, steps of undo may find their history gone. */
  keepsUndo?: boolean;
}

function refusal({ code, message, data }: PlaitError, holder = ''): PlaitError {
  const wayOut =
    'Nothing was deleted, as a repair may need it. Check the repository in Health, or with plait-git fsck.';
  return new PlaitError(code, `${message}${holder} ${wayOut}`, data);
}

export function assertMayDelete({ config }: Repository): void {
  if (!config.getBoolean('extensions.preciousObjects')) return;
  throw new PlaitError(
    'unsupported-repository',
    'This repository sets extensions.preciousObjects, which forbids deleting any object or pack: other repositories may borrow from it.',
  );
}

/**
 * Decides what must stay. The inventory is taken before any ref is read, and only what is in it
 * can ever be deleted, so whatever another program adds meanwhile is safe.
 */
export class Collection {
  readonly inventory: Inventory;
  /** All that stays. */
  readonly reach: Reach;
  /** The rows of `reach` before this one are in use; the rest is spared for now. */
  usedCount = 0;
  /** Loose objects and stems of packs that were written or claimed again since the inventory. */
  readonly touched = new Set<string>();

  constructor(
    readonly view: StoredView,
    readonly options: CollectionOptions,
  ) {
    this.inventory = takeInventory(view);
    this.reach = new Reach(view, options);
    this.markRefs();
  }

  /** Reflogs come apart from refs, so that they can be expired once the refs are known to be sound. */
  markUsed(extra: readonly ObjectId[] = []): void {
    this.require(extra.map((id) => ({ id, kind: 'ref', name: id })));
    this.markLogsAndOperations();
    this.usedCount = this.reach.list.ids.count;
  }

  /** Unreachable objects that stay must stay whole, so all that they lead to stays too. */
  spareRecent(expiry: { loose: Expiry; packed: Expiry }): void {
    const { inventory, reach, view } = this;
    const ids = [...inventory.loose]
      .filter(([, stats]) => secondsOf(stats) > expiry.loose)
      .map(([id]) => id);
    for (const stored of inventory.packs) {
      const { index } = stored.pack;
      const timeAt = timesIn(stored, view.hash);
      for (let position = 0; position < index.count; position++) {
        const stays = stored.isKept || stored.isPromisor || timeAt(position) > expiry.packed;
        if (stays && reach.list.ids.find(index.idAt(position)) < 0)
          ids.push(index.idAt(position).toString('hex'));
      }
    }
    this.spare(ids);
    this.spareForUndo();
  }

  /** For just before deleting: takes in what other programs have done since the start. */
  catchUp(ownPacks: readonly string[] = []): void {
    const { inventory, touched } = this;
    this.markRefs();
    this.markLogsAndOperations();
    this.spareForUndo();
    const now = takeInventory(this.view);
    const earlier = new Map(inventory.packs.map((it) => [it.stem, it]));
    for (const { pack, stem, stats, isKept } of now.packs) {
      const before = earlier.get(stem);
      const isSame = before?.stats.mtimeMs === stats.mtimeMs && (before.isKept || !isKept);
      if (isSame || ownPacks.includes(stem)) continue;
      touched.add(stem);
      this.spare(idsIn(pack));
    }
    const written = [...now.loose]
      .filter(([id, { mtimeMs }]) => inventory.loose.get(id)?.mtimeMs !== mtimeMs)
      .map(([id]) => id);
    for (const id of written) touched.add(id);
    this.spare(written);
  }

  private markRefs(): void {
    const { roots, faults } = readRoots(this.view);
    if (faults.length > 0) throw refusal(faults[0]);
    this.require(roots);
  }

  private markLogsAndOperations(): void {
    // An entry whose commit is gone has nothing left to lose.
    this.require(reflogRoots(this.view).filter(({ id }) => this.view.objects.has(id)));
    this.spareIfHere(mentionedIds(this.view));
  }

  private spareForUndo(): void {
    if (this.options.keepsUndo !== false) this.spareIfHere(idsUndoMayNeed(this.view));
  }

  private require(roots: Root[]): void {
    const gap: Gap | undefined = this.reach.add(roots.map(({ id }) => id)).at(0);
    if (!gap) return;
    const { list, referrers } = this.reach;
    let top = gap.id;
    for (let row = gap.referrer; row >= 0; row = referrers[row]) top = list.ids.idOf(row);
    const root = roots.find(({ id }) => id === top);
    const holder = { ref: 'The ref', index: 'The index entry', reflog: 'The reflog of' };
    throw refusal(gap.error, root && ` ${holder[root.kind]} ${toDisplayText(root.name)} needs it.`);
  }

  private spareIfHere(ids: ObjectId[]): void {
    this.spare([...new Set(ids)].filter((id) => this.view.objects.hasSinceRefresh(id)));
  }

  /** What nothing needs may have been incomplete for long, so only what cannot be kept stops the work. */
  private spare(ids: Iterable<ObjectId>): void {
    for (const { type, error } of this.reach.add(ids)) {
      if (type === null && error.code !== 'missing-object') throw refusal(error);
    }
  }
}

/** Throws, having changed nothing, unless every ref and index can be followed to its end. */
export function collecting<T>(
  repository: Repository,
  options: CollectionOptions,
  work: (collection: Collection) => T,
): T {
  if (repository.env.GIT_QUARANTINE_PATH) {
    const message =
      'Objects cannot be collected from a pre-receive hook. Use the post-receive hook.';
    throw new PlaitError('operation-in-progress', message);
  }
  try {
    return withGcLock(repository, options, () =>
      withStoredView(repository, {}, (view) => work(new Collection(view, options))),
    );
  } finally {
    repository.refresh();
  }
}
