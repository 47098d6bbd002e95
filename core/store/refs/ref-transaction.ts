import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Person } from '../../format/person';
import type { RefValue } from '../../format/refs/ref-value';
import { flattenReflogMessage, type ReflogEntry } from '../../format/refs/reflog';
import { writeObservers } from '../disk/write-observer';
import { reflogIdentityOf } from '../identity';
import type { Repository } from '../repository';
import { FileRefStorage } from './file-storage';
import { FileRefWriter } from './file-writer';
import { checkNamesAreFree, swappedNames } from './name-conflicts';
import { packLooseRefs } from './packing';
import type { RefPlace } from './ref-store';
import { ReftableRefWriter } from './reftable-writer';
import { isBrokenRefError } from './storage';
import {
  checkExpected,
  checkUpdatedName,
  directValue,
  followsSymbolicRefs,
  targetOf,
  valueToStore,
  type RefUpdate,
} from './update';
import type { RefChange, RefWriter } from './writer';

export type { RefState, RefUpdate } from './update';

/** An update whose refs are locked, so that what was read of them stays true. */
interface LockedUpdate {
  update: RefUpdate;
  /** The symbolic refs that led to `name`. Their logs record the move too. */
  via: ByteString[];
  name: ByteString;
  stored: RefValue | null;
  oldId: ObjectId | null;
}

/** Changes refs all together or not at all, and logs them as Git does. */
export function updateRefs(repository: Repository, updates: readonly RefUpdate[]): void {
  new RefTransaction(repository, updates).commit();
}

export function updateRef(repository: Repository, update: RefUpdate): void {
  updateRefs(repository, [update]);
}

/**
 * The two halves of `updateRefs`, for work that must happen in between. Constructing one locks,
 * checks and writes aside; it must then be committed or aborted.
 */
export class RefTransaction {
  private readonly writers = new Map<
    RefPlace['storage'],
    { writer: RefWriter; changes: RefChange[] }
  >();
  private readonly changes: RefChange[] = [];
  private readonly lockedNames = new Set<ByteString>();
  private readonly swapped: Set<ByteString>;
  private who?: Person;
  private isOpen = true;

  constructor(
    private readonly repository: Repository,
    updates: readonly RefUpdate[],
  ) {
    if (repository.env.GIT_QUARANTINE_PATH) {
      const message =
        'Refs cannot be changed from a pre-receive hook, as the pushed objects may yet be thrown away. Use the post-receive hook.';
      throw new PlaitError('operation-in-progress', message);
    }
    for (const { name, to } of updates) checkUpdatedName(name, to);
    this.swapped = swappedNames(updates, repository.config.getBoolean('core.ignoreCase') ?? false);
    try {
      this.packSwappedRefs(updates);
      this.prepare(updates.map((update) => this.lockUpdate(update)));
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  commit(): void {
    if (!this.isOpen) throw new Error('a ref transaction was committed after its end');
    try {
      // Shared refs first, so that no worktree's HEAD names a branch that is not there yet.
      const isShared = ({ folder }: { folder: string }) => folder === this.repository.commonDir;
      const ordered = [...this.writers].sort(([a], [b]) => +isShared(b) - +isShared(a));
      for (const [, { writer }] of ordered) writer.commit();
    } finally {
      this.abort();
    }
  }

  /** Does nothing after `commit`. */
  abort(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    for (const { writer } of this.writers.values()) writer.release();
  }

  private prepare(locked: LockedUpdate[]): void {
    this.logThroughHead(locked);
    const absent = locked
      .filter(({ update, stored }) => !stored && (update.to !== undefined || update.from === null))
      .map(({ name }) => name);
    const deleted = locked.filter(({ update }) => update.to === null).map(({ name }) => name);
    const leaving = new Set(deleted.filter((name) => this.swapped.has(name)));
    checkNamesAreFree(this.repository.refs, absent, leaving);
    const newIds = new Map(
      locked.flatMap(({ name, update: { to } }) => (typeof to === 'string' ? [[name, to]] : [])),
    );
    for (const update of locked) this.plan(update, newIds);
    for (const { writer, changes } of this.writers.values()) writer.stage(changes);
    writeObservers.get(this.repository)?.beforeRefs(this.changes);
  }

  /** Gets the files of refs that are about to go out of the way of those that take their place. */
  private packSwappedRefs(updates: readonly RefUpdate[]): void {
    const { refs, objects, config } = this.repository;
    for (const { name } of updates.filter((it) => it.to === null && this.swapped.has(it.name))) {
      const { storage } = refs.placeOf(name);
      if (!(storage instanceof FileRefStorage)) return;
      const id = storage.readLoose(name)?.id;
      if (id) packLooseRefs(storage, config, [{ name, value: directValue(objects, id) }]);
    }
  }

  private lockUpdate(update: RefUpdate): LockedUpdate {
    const via: ByteString[] = [];
    let { name } = update;
    let stored = this.lockAndRead(name, update);
    while (stored?.target !== undefined && followsSymbolicRefs(update)) {
      via.push(name);
      name = stored.target;
      checkUpdatedName(name, update.to);
      stored = this.lockAndRead(name, update);
    }
    const oldId = stored?.target === undefined ? (stored?.id ?? null) : this.idOf(stored.target);
    if (update.from !== undefined) checkExpected(name, update.from, stored, oldId);
    return { update, via, name, stored, oldId };
  }

  private lockAndRead(name: ByteString, { to, from }: RefUpdate): RefValue | null {
    const { storage, localName } = this.repository.refs.placeOf(name);
    const key = `${storage.folder}\0${localName}`;
    if (this.lockedNames.has(key)) {
      const message = `${toDisplayText(name)} is updated twice at once, directly or through a symbolic ref. Name it once.`;
      throw new PlaitError('bad-argument', message, { name });
    }
    this.lockedNames.add(key);
    this.writingTo(storage).writer.lock(localName);
    try {
      return storage.read(localName);
    } catch (error) {
      // Deleting a broken ref is the way out of having one.
      const mayDiscard = to === null && from === undefined && name.startsWith('refs/');
      if (mayDiscard && isBrokenRefError(error)) return null;
      throw error;
    }
  }

  /** Moving the current branch by name moves HEAD as well, so HEAD's log must say so. */
  private logThroughHead(locked: LockedUpdate[]): void {
    const { refs, gitDir } = this.repository;
    if (this.lockedNames.has(`${gitDir}\0HEAD`)) return;
    const branch = refs.read('HEAD')?.target;
    const moving = locked.find(
      ({ name, via }) => name === branch || via.some((it) => it === branch),
    );
    if (!moving || moving.update.to === undefined || moving.update.reflog !== undefined) return;
    if (this.lockAndRead('HEAD', { name: 'HEAD' })?.target === branch) moving.via.push('HEAD');
  }

  private plan(locked: LockedUpdate, newIds: Map<ByteString, ObjectId>): void {
    const { update, via, name, stored, oldId } = locked;
    const { to, reflog } = update;
    const replaceLog = typeof reflog === 'function' ? reflog() : reflog;
    if (to === undefined) return this.record({ name, replaceLog });
    const value = valueToStore(this.repository.objects, name, to);
    const target = targetOf(to);
    const newId = target ? (newIds.get(target) ?? this.idOf(target)) : (value?.id ?? null);
    // Pointing at a branch with no commit is no move, nor is deleting what was not there.
    const isLogged = newId !== null || (to === null && oldId !== null);
    const entryFor = (logName: ByteString) =>
      isLogged && this.keepsLog(logName, update) ? this.logEntry(oldId, newId, update) : undefined;
    for (const symbolic of via) this.record({ name: symbolic, appendToLog: entryFor(symbolic) });
    if (value === null) this.record({ name, value, replaceLog: replaceLog ?? null });
    else if (value.id && value.id === stored?.id) this.record({ name, replaceLog });
    else if (replaceLog !== undefined) this.record({ name, value, replaceLog });
    else this.record({ name, value, appendToLog: entryFor(name) });
  }

  private keepsLog(name: ByteString, { createReflog }: RefUpdate): boolean {
    const { config, refs, isBare } = this.repository;
    const policy = config.getBooleanOr('core.logAllRefUpdates', 'always') ?? !isBare;
    const isUsual = /^(HEAD$|refs\/(heads|remotes|notes)\/)/.test(refs.placeOf(name).localName);
    return !!createReflog || policy === 'always' || (policy && isUsual) || refs.hasReflog(name);
  }

  private logEntry(oldId: ObjectId | null, newId: ObjectId | null, update: RefUpdate): ReflogEntry {
    const { nullId } = this.repository.hash;
    return {
      oldId: oldId ?? nullId,
      newId: newId ?? nullId,
      who: (this.who ??= reflogIdentityOf(this.repository)),
      message: flattenReflogMessage(update.message ?? ''),
    };
  }

  private idOf(name: ByteString): ObjectId | null {
    const { refs } = this.repository;
    return refs.exists(name) ? refs.resolve(name) : null;
  }

  private record(change: RefChange): void {
    this.changes.push(change);
    const { storage, localName } = this.repository.refs.placeOf(change.name);
    this.writingTo(storage).changes.push({ ...change, name: localName });
  }

  private writingTo(storage: RefPlace['storage']) {
    let writing = this.writers.get(storage);
    if (!writing) {
      const { config } = this.repository;
      const writer =
        storage instanceof FileRefStorage
          ? new FileRefWriter(storage, config, this.swapped)
          : new ReftableRefWriter(storage, config);
      this.writers.set(storage, (writing = { writer, changes: [] }));
    }
    return writing;
  }
}
