import { join, relative, sep } from 'node:path';
import type { AsyncSubscription, Event } from '@parcel/watcher';
import { toByteString } from '../../core/format/bytes';
import type { AppEvents } from '../../core/service/contract/app';

type ChangedPaths = AppEvents['worktree-changed']['paths'];

/** Past this, a full status is as quick, and the system may have dropped events anyway. */
const mostPaths = 1000;

/** Tells which paths of a working tree changed. The library gathers each burst into one batch. */
export class WorktreeWatcher {
  /** The system refused to watch, so changes may go unseen. */
  isIncomplete = false;
  private subscription?: Promise<AsyncSubscription | null>;
  private isClosed = false;

  constructor(
    private readonly workTree: string,
    private readonly gitFolders: string[],
    private readonly onChange: (paths: ChangedPaths) => void,
  ) {}

  /** Reports `everything` once watching, for whatever changed before then. */
  start(): void {
    if (this.isClosed) return;
    this.subscription ??= this.subscribe().finally(() => this.report('everything'));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    // Fails when the folder has been deleted, which has ended the watch already.
    await (await this.subscription)?.unsubscribe().catch(() => {});
  }

  private async subscribe(): Promise<AsyncSubscription | null> {
    try {
      const { default: watcher } = await import('@parcel/watcher');
      return await watcher.subscribe(
        this.workTree,
        (error, events) => this.report(error ? 'everything' : this.pathsOf(events)),
        { ignore: [join(this.workTree, '.git'), ...this.gitFolders] },
      );
    } catch {
      this.isIncomplete = true;
      return null;
    }
  }

  private pathsOf(events: Event[]): ChangedPaths {
    if (events.length > mostPaths) return 'everything';
    const paths = events.map(({ path }) => relative(this.workTree, path).split(sep).join('/'));
    // A name that is not UTF-8 reaches us with its bytes replaced.
    const isUnclear = paths.some((path) => path === '' || path.includes('\ufffd'));
    return isUnclear ? 'everything' : paths.map(toByteString);
  }

  private report(paths: ChangedPaths): void {
    if (!this.isClosed) this.onChange(paths);
  }
}
