import type { BlamedPart, BlameOrigin, BlameSummary } from '../../../core/service/contract/files';
import type { Failure } from '../../../core/service/contract/values';

export interface BlamedLine {
  origin: BlameOrigin;
  /** Where it stood in the origin, from 0. */
  source: number;
  doubt?: 'guessed' | 'unmatched';
}

export const ageSteps = 8;

/** What is known so far of who wrote a file's lines. */
export class Blame {
  summary: BlameSummary | null = null;
  failure: Failure | null = null;
  /** How many lines have an answer. */
  explained = 0;
  /** Of the commits, oldest first. */
  times: number[] = [];
  private readonly lines: (BlamedLine | undefined)[] = [];
  private ranks = new Map<number, number>();
  private readonly commits = new Map<string, number>();
  private readonly listeners = new Set<() => void>();

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  at(line: number): BlamedLine | undefined {
    return this.lines[line];
  }

  /** From 0 for the oldest. By rank, since by date one busy week would all look alike. */
  ageOf({ commit }: BlameOrigin): number {
    const rank = this.ranks.get(commit?.time ?? 0) ?? 0;
    return (
      ageSteps - 1 - Math.floor(((this.times.length - 1 - rank) * ageSteps) / this.times.length)
    );
  }

  add(parts: BlamedPart[]): void {
    for (const { origin, stretches } of parts) {
      if (origin.commit) this.commits.set(origin.commit.id, origin.commit.time ?? 0);
      for (const { line, source, count, doubt } of stretches) {
        for (let nth = 0; nth < count; nth++) {
          if (!this.lines[line + nth]) this.explained++;
          this.lines[line + nth] = { origin, source: source + nth, doubt };
        }
      }
    }
    this.times = [...this.commits.values()].sort((a, b) => a - b);
    this.ranks = new Map(this.times.map((time, rank) => [time, rank]));
    this.emit();
  }

  end(outcome: { summary: BlameSummary } | { failure: Failure }): void {
    Object.assign(this, outcome);
    this.emit();
  }

  private emit(): void {
    for (const listener of [...this.listeners]) listener();
  }
}

export function isSameCommit(a?: BlamedLine, b?: BlamedLine): boolean {
  return !!a && !!b && a.origin.commit?.id === b.origin.commit?.id;
}
