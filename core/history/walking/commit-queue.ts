/** A heap of commits: highest priority first, and among equals the one that came first. */
export class CommitQueue {
  private readonly commits: number[] = [];
  private readonly priorities: number[] = [];
  private readonly arrivals: number[] = [];
  private arrivalCount = 0;
  size = 0;

  push(commit: number, priority: number): void {
    let at = this.size++;
    while (at > 0 && this.priorities[(at - 1) >> 1] < priority) {
      this.move((at - 1) >> 1, at);
      at = (at - 1) >> 1;
    }
    this.commits[at] = commit;
    this.priorities[at] = priority;
    this.arrivals[at] = this.arrivalCount++;
  }

  get highestPriority(): number {
    return this.priorities[0];
  }

  /** The queue must not be empty. */
  pop(): number {
    const first = this.commits[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = at * 2 + 1) {
      if (child + 1 < last && this.precedes(child + 1, child)) child++;
      if (this.precedes(last, child)) break;
      this.move(child, at);
      at = child;
    }
    this.move(last, at);
    return first;
  }

  private precedes(a: number, b: number): boolean {
    const { priorities, arrivals } = this;
    return priorities[a] === priorities[b]
      ? arrivals[a] < arrivals[b]
      : priorities[a] > priorities[b];
  }

  private move(from: number, to: number): void {
    this.commits[to] = this.commits[from];
    this.priorities[to] = this.priorities[from];
    this.arrivals[to] = this.arrivals[from];
  }
}
