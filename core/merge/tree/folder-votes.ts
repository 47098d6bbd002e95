import type { ByteString } from '../../format/bytes';
import { baseName, parentOf } from '../../format/path';
import type { Side } from '../sides';
import { mustFollowFolder, type Slot } from './slots';

/** Counts where the files of each folder that one side removed have gone. */
export class FolderVotes {
  private readonly removed = new Set<ByteString>();
  /** The removed folders in which the other side has new files. */
  private readonly followed = new Set<ByteString>();
  private readonly counts = new Map<ByteString, Map<ByteString, number>>();

  constructor(slots: readonly Slot[], side: Side) {
    for (const slot of slots) {
      if (slot.folders.base !== null && slot.folders[side] === null) this.removed.add(slot.path);
      if (mustFollowFolder(slot, side)) this.followed.add(slot.path);
    }
  }

  /** A rename speaks for its folder, and for outer ones as far as the names between are kept. */
  add(oldPath: ByteString, newPath: ByteString): void {
    let from = parentOf(oldPath);
    let to = parentOf(newPath);
    if (this.removed.has(from)) this.count(from, to);
    while (to !== '' && baseName(from) === baseName(to) && this.removed.has(parentOf(from))) {
      [from, to] = [parentOf(from), parentOf(to)];
      if (this.followed.has(from)) this.count(from, to);
    }
  }

  /** The folders that got the most of a folder's files: none, one, or several that tie. */
  leaders(folder: ByteString): ByteString[] {
    const counts = [...(this.counts.get(folder) ?? [])];
    const most = counts.reduce((best, [, count]) => Math.max(best, count), 0);
    return counts.filter(([, count]) => count === most).map(([to]) => to);
  }

  get folders(): ByteString[] {
    return [...this.counts.keys()];
  }

  private count(from: ByteString, to: ByteString): void {
    const counts = this.counts.get(from) ?? new Map<ByteString, number>();
    this.counts.set(from, counts.set(to, (counts.get(to) ?? 0) + 1));
  }
}
