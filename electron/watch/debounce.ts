/** Runs an action once a burst has been quiet for a moment, or has gone on too long. */
export class Debounce {
  private timer?: NodeJS.Timeout;
  private deadline = Infinity;

  constructor(
    private readonly action: () => void,
    private readonly quietTime: number,
    private readonly longestWait: number,
  ) {}

  poke(): void {
    const now = performance.now();
    const deadline = Math.min(this.deadline, now + this.longestWait);
    this.cancel();
    this.deadline = deadline;
    this.timer = setTimeout(
      () => this.flush(),
      Math.max(0, Math.min(this.quietTime, deadline - now)),
    );
  }

  /** Runs the action now if it is due at all. */
  flush(): void {
    if (!this.timer) return;
    this.cancel();
    this.action();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.deadline = Infinity;
  }
}
