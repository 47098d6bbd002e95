import type { MovedCode, MoveEnd } from '../../../core/service/contract/diff';
import { spanAt } from '../../../core/service/model/diff-lines';

export interface MovedLines extends MoveEnd {
  other: MoveEnd;
}

/** Both ends of each piece of moved code in a document, by place. */
export class Moves {
  private readonly ends: MovedLines[];
  private readonly byFile = new Map<number, MovedLines[]>();

  constructor(moved: MovedCode[] = []) {
    this.ends = moved
      .flatMap(({ from, to }) => [
        { ...from, other: to },
        { ...to, other: from },
      ])
      .sort((a, b) => a.file - b.file || a.start - b.start);
    for (const end of this.ends) {
      if (!this.byFile.has(end.file)) this.byFile.set(end.file, []);
      this.byFile.get(end.file)!.push(end);
    }
  }

  get isEmpty(): boolean {
    return this.ends.length === 0;
  }

  at(file: number, line: number): MovedLines | undefined {
    const ends = this.byFile.get(file);
    const end = ends?.[spanAt(ends, line)];
    return end && end.start <= line && line < end.end ? end : undefined;
  }

  /** After the last, the first. */
  firstFrom(file: number, line: number): MovedLines | undefined {
    const isLater = (end: MoveEnd) => end.file > file || (end.file === file && end.end > line);
    return this.ends.find(isLater) ?? this.ends.at(0);
  }
}
