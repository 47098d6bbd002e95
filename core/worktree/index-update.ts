import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { IndexEditor } from '../format/index-file/index-editor';
import type { IndexEntry } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { describePaths } from '../format/path';
import { isRegularFile, Mode } from '../format/tree';
import type { Inspector } from './inspector';
import { entryFromFile } from './staging';

/** What an update may do besides changing entries that exist. */
interface Allowances {
  add?: boolean;
  remove?: boolean;
  /** Drop entries that would make one path both a file and a folder. */
  replace?: boolean;
  /** Record ids without storing blobs. */
  infoOnly?: boolean;
}

function refusal(path: ByteString, reason: string): PlaitError {
  return new PlaitError('bad-argument', `${describePaths([path])} ${reason}.`, { paths: [path] });
}

/** Edits single entries, doing nothing that was not allowed, as `update-index` does. */
export class IndexUpdate extends IndexEditor {
  constructor(
    index: Index,
    readonly allowed: Allowances = {},
  ) {
    super(index);
  }

  record(entry: IndexEntry, allowed = this.allowed): void {
    const { path } = entry;
    if (!allowed.add && this.entriesAt(path).length === 0) {
      throw refusal(path, 'is not in the index. Pass --add to add it');
    }
    for (const other of entry.stage === 0 ? this.collisionsWith(path) : []) {
      if (!allowed.replace)
        throw refusal(path, 'would be both a file and a folder. Pass --replace');
      this.remove(other);
    }
    this.put(entry);
  }

  recordFile(inspector: Inspector, path: ByteString): void {
    const old = this.entriesAt(path).at(0);
    if (old && inspector.isSkipped(old)) return this.allowed.remove ? this.remove(path) : undefined;
    const stats = inspector.disk.stat(path);
    if (old?.assumeUnchanged && stats) return;
    const entry = entryFromFile(inspector, path, { dryRun: this.allowed.infoOnly });
    if (entry) return this.record(entry);
    if (stats && !old) throw refusal(path, 'is not a file. Name the files in it');
    if (!this.allowed.remove) throw refusal(path, 'does not exist. Pass --remove to remove it');
    this.remove(path);
  }

  mark(
    path: ByteString,
    flags: Partial<Pick<IndexEntry, 'assumeUnchanged' | 'skipWorktree'>>,
  ): void {
    this.put({ ...this.merged(path), ...flags });
  }

  setExecutable(path: ByteString, isExecutable: boolean): void {
    const entry = this.merged(path);
    if (!isRegularFile(entry.mode)) throw refusal(path, 'is not a regular file');
    this.put({ ...entry, mode: isExecutable ? Mode.executable : Mode.file });
  }

  private merged(path: ByteString): IndexEntry {
    const entry = this.entriesAt(path).at(0);
    if (entry?.stage !== 0) throw refusal(path, 'is not in the index, or is in conflict');
    return entry;
  }
}
