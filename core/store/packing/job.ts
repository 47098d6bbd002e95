export interface PackProgress {
  label: string;
  done: number;
  total?: number;
  /** Of the pack, while it is received or written. */
  bytes?: number;
}

/** How long work on packs reports, and learns that it should stop. */
export interface PackJob {
  onProgress?: (progress: PackProgress) => void;
  throwIfCancelled?: () => void;
}

const reportInterval = 100;

/** Counts one phase of a job. It reports ten times a second, and once at its end. */
export class Meter {
  done = 0;
  bytes: number | undefined;
  private nextReport = performance.now() + reportInterval;

  constructor(
    private readonly job: PackJob,
    private readonly label: string,
    private readonly total?: number,
  ) {}

  step(): void {
    if (++this.done % 16 === 0) this.poll();
  }

  /** For time that passes within one step. */
  poll(): void {
    this.job.throwIfCancelled?.();
    if (!this.job.onProgress || performance.now() < this.nextReport) return;
    this.nextReport = performance.now() + reportInterval;
    // Only the last report says that all is done.
    if (this.done !== this.total) this.report(this.total);
  }

  finish(): void {
    this.job.throwIfCancelled?.();
    if (this.done > 0) this.report(this.done);
  }

  private report(total: number | undefined): void {
    const { label, done, bytes } = this;
    this.job.onProgress?.({ label, done, total, bytes });
  }
}
