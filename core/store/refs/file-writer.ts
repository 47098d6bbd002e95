import { lstatSync, rmSync, unlinkSync } from 'node:fs';
import { asciiLowerCase, toBuffer, type ByteString } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';
import { leadingFolders } from '../../format/path';
import type { PackedRef } from '../../format/refs/packed-refs';
import { formatLooseRef, type RefValue } from '../../format/refs/ref-value';
import type { Config } from '../config/config';
import { nativePath, unlessAbsent } from '../disk/files';
import { LockFile, type LockOptions } from '../disk/lock-file';
import { sharingOf } from '../disk/permissions';
import { clearEmptyFolders, pruneEmptyParents } from './empty-folders';
import type { FileRefStorage } from './file-storage';
import { editedPackedRefs, lockPackedRefs } from './packing';
import { isSharedRefName } from './ref-names';
import { ReflogFiles } from './reflog-files';
import { nameConflict, type RefChange, type RefWriter } from './writer';

/** From this many new refs on, one synced packed file beats a synced file for each. */
const bulkCreationCount = 100;

/**
 * Writes loose refs, the packed file and the logs. Whatever makes a commit reachable lands before
 * anything is deleted, so a crash in between leaves a ref too many, never one too few.
 */
export class FileRefWriter implements RefWriter {
  private readonly lockOptions: LockOptions;
  private readonly locks = new Map<ByteString, LockFile>();
  private readonly logs: ReflogFiles;
  private packedLock?: LockFile;
  private packedContent?: LockFile;
  private changes: RefChange[] = [];
  /** In the order in which they land. */
  private readonly staged: LockFile[] = [];

  /** `swapped` names cannot be files side by side, as `a` and `a/b`; they change in the packed file. */
  constructor(
    private readonly storage: FileRefStorage,
    private readonly config: Config,
    private readonly swapped: Set<ByteString>,
  ) {
    const sharing = sharingOf(config);
    this.lockOptions = { sharing, timeoutMs: config.getInteger('core.filesRefLockTimeout') ?? 100 };
    this.logs = new ReflogFiles(storage.folder, sharing);
  }

  lock(name: ByteString): void {
    if (this.swapped.has(name) && this.holdsOtherSpelling(name)) return;
    try {
      this.locks.set(name, new LockFile(this.pathOf(name), this.lockOptions));
    } catch (error) {
      const isBlocked = ['ENOTDIR', 'EEXIST'].includes(systemErrorCode(error) ?? '');
      const blocker = isBlocked && leadingFolders(name).find((folder) => this.isFile(folder));
      throw blocker ? nameConflict(name, blocker) : error;
    }
  }

  stage(changes: RefChange[]): void {
    this.changes = changes;
    const packed = this.choosePacked(changes);
    const packedNames = new Set(packed.map(({ name }) => name));
    for (const { name, value } of changes) {
      if (value?.id && !packedNames.has(name)) this.stageLoose(name, value);
    }
    this.stagePacked(packed);
    for (const { name, value } of changes) if (value?.target) this.stageLoose(name, value);
  }

  commit(): void {
    const { changes, swapped } = this;
    // Appending can fail for want of space, so it comes before anything that cannot be taken back.
    this.writeLogs(changes.filter(({ name }) => !swapped.has(name)));
    for (const lock of this.staged) lock.commit();
    this.logs.keep();
    for (const { name, value, replaceLog } of changes) {
      if (value === null && this.isFile(name)) unlinkSync(this.pathOf(name));
      if (replaceLog === null) this.logs.remove(name);
    }
    this.writeLogs(changes.filter(({ name }) => swapped.has(name)));
    this.logs.keep();
  }

  release(): void {
    try {
      this.logs.takeBack();
    } finally {
      if (this.packedLock) this.storage.forgetPacked();
      this.packedContent?.release();
      this.packedLock?.release();
      for (const lock of this.locks.values()) lock.release();
      for (const name of this.locks.keys()) pruneEmptyParents(this.storage.folder, name);
    }
  }

  private choosePacked(changes: RefChange[]): PackedRef[] {
    const packable = changes.flatMap(({ name, value }) =>
      value?.id && isSharedRefName(name) && !this.isFile(name) ? { name, value } : [],
    );
    if (packable.length >= bulkCreationCount) return packable;
    return packable.filter(({ name }) => this.swapped.has(name));
  }

  private stageLoose(name: ByteString, value: RefValue): void {
    const lock = this.locks.get(name);
    if (!lock || !clearEmptyFolders(this.storage.folder, name))
      throw nameConflict(name, `${name}/*`);
    lock.write(toBuffer(formatLooseRef(value)));
    this.staged.push(lock);
  }

  /** A deletion holds this lock even for a loose ref, or a `git gc` could pack it back to life. */
  private stagePacked(added: PackedRef[]): void {
    const removed = this.changes
      .filter(({ name, value }) => value === null && isSharedRefName(name))
      .map(({ name }) => name);
    if (added.length + removed.length === 0) return;
    this.packedLock = lockPackedRefs(this.storage, this.config);
    const content = editedPackedRefs(this.storage, removed, added);
    if (!content) return;
    // Written under another name, so that the lock outlives the rename and covers the unlinking.
    const { path } = this.packedLock;
    rmSync(`${path.toString()}.new`, { force: true });
    this.packedContent = new LockFile(path, {
      ...this.lockOptions,
      suffix: '.new',
    });
    this.packedContent.write(content);
    this.staged.push(this.packedContent);
  }

  private writeLogs(changes: RefChange[]): void {
    for (const { name, appendToLog, replaceLog } of changes) {
      if (replaceLog) this.logs.replace(name, replaceLog);
      else if (appendToLog) this.logs.append(name, appendToLog);
    }
  }

  /** Where case is ignored, `Topic` and `topic` have one lock between them. */
  private holdsOtherSpelling(name: ByteString): boolean {
    return [...this.locks.keys()].some((held) => asciiLowerCase(held) === asciiLowerCase(name));
  }

  private isFile(name: ByteString): boolean {
    const stats = unlessAbsent(() => lstatSync(this.pathOf(name), { throwIfNoEntry: false }));
    return !!stats && !stats.isDirectory();
  }

  private pathOf(name: ByteString): string | Buffer {
    return nativePath(this.storage.folder, name);
  }
}
