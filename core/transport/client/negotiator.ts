import { basename, dirname, join, resolve } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { commitTableOf, type CommitTable } from '../../history/table/commit-table';
import { CommitQueue } from '../../history/walking/commit-queue';
import { readText } from '../../store/disk/text-files';
import { openRepository, type Repository } from '../../store/repository';

const firstBatch = 16;
const largestBatch = 1024;
/** After a first common commit, this many more with no success end the search. */
const patience = 256;

/** The refs of the repositories whose objects this one borrows. */
function borrowedTips({ objectsFolder }: Repository): ObjectId[] {
  const lines = readText(join(objectsFolder, 'info', 'alternates'))?.split(/\r?\n/) ?? [];
  const folders = lines.map((line) => resolve(objectsFolder, toDisplayText(line)));
  return folders
    .filter((folder) => folder !== objectsFolder && basename(folder) === 'objects')
    .flatMap((folder) => {
      let lender: Repository | undefined;
      try {
        lender = openRepository(dirname(folder), { env: { GIT_DIR: dirname(folder) } });
        return lender.refs.list().map(({ id, peeled }) => peeled ?? id);
      } catch (error) {
        if (error instanceof PlaitError) return [];
        throw error;
      } finally {
        lender?.close();
      }
    });
}

export function localTips(repository: Repository): ObjectId[] {
  const own = repository.refs.list().map(({ id, peeled }) => peeled ?? id);
  const head = repository.refs.exists('HEAD') ? [repository.refs.resolve('HEAD')!] : [];
  const tips = new Set([...own, ...head, ...borrowedTips(repository)]);
  return [...tips].filter((id) => repository.objects.info(id)?.type === 'commit');
}

/** Chooses the commits to tell a server of: newest first, and none behind one that it has. */
export class Negotiator {
  /** Those that the server has acknowledged. */
  readonly common = new Set<ObjectId>();
  private readonly table: CommitTable;
  private readonly queue = new CommitQueue();
  private readonly reached = new Set<number>();
  private readonly unsent = new Set<number>();
  private readonly shared = new Set<number>();
  private batchSize = firstBatch;
  private inVain = 0;

  /** The server has whatever it has `advertised`. */
  constructor(
    repository: Repository,
    tips: ObjectId[],
    private readonly advertised: ReadonlySet<ObjectId>,
  ) {
    this.table = commitTableOf(repository);
    for (const id of tips) this.reach(this.table.intern(id));
  }

  /** Empty when it is time to stop. */
  nextBatch(): ObjectId[] {
    const batch: ObjectId[] = [];
    if (this.common.size > 0 && this.inVain >= patience) return batch;
    while (batch.length < this.batchSize && this.unsent.size > 0) {
      const commit = this.queue.pop();
      const id = this.table.idOf(commit);
      if (this.unsent.delete(commit) && !this.table.unreadable.has(commit)) batch.push(id);
      if (this.advertised.has(id)) this.shared.add(commit);
      for (const parent of this.table.parentsOf(commit)) {
        this.reach(parent);
        if (this.shared.has(commit)) this.share(parent);
      }
    }
    this.inVain += batch.length;
    this.batchSize = Math.min(this.batchSize * 2, largestBatch);
    return batch;
  }

  acknowledge(id: ObjectId): void {
    const commit = this.table.find(id);
    if (!this.reached.has(commit) || this.common.has(id)) return;
    this.common.add(id);
    this.inVain = 0;
    this.share(commit);
  }

  private reach(commit: number): void {
    if (this.reached.has(commit)) return;
    this.table.tryLoad(commit);
    this.reached.add(commit);
    this.unsent.add(commit);
    this.queue.push(commit, this.table.columns.dates[commit]);
  }

  /** Marks a commit and all that has been reached behind it. */
  private share(start: number): void {
    for (const pending = [start]; pending.length > 0;) {
      const commit = pending.pop()!;
      if (!this.reached.has(commit) || this.shared.has(commit)) continue;
      this.shared.add(commit);
      this.unsent.delete(commit);
      pending.push(...this.table.parentsOf(commit));
    }
  }
}
