import type { ObjectId } from '../../format/hash';

/** A line of history on its way from one lane to another, a lane to each row of text. */
interface Wire {
  at: number;
  to: number;
}

/** What stands left of one commit's text. All are equally wide. */
interface GraphPiece {
  /** For a line that comes before the commit's own. */
  above: string;
  /** The commit's own line, then those in which lanes part, join or close up. */
  rows: string[];
  /** For any further lines. */
  below: string;
}

/** Draws history in characters, for commits that are given children first. */
export class TextGraph {
  /** The commit that each lane leads down to. */
  private lanes: ObjectId[] = [];

  /** `parents` are those that will be drawn later. */
  add(id: ObjectId, parents: readonly ObjectId[], mark = '*'): GraphPiece {
    const above = '| '.repeat(this.lanes.length);
    const before = this.lanes.includes(id) ? this.lanes : [...this.lanes, id];
    // A first parent keeps the commit's lane; another gets a new one only if it has none.
    const continuing = parents.filter((parent, nth) => nth === 0 || !before.includes(parent));
    const after = [...new Set(before.flatMap((lane) => (lane === id ? continuing : lane)))];
    const wires = before.flatMap((lane, at) =>
      (lane === id ? parents : [lane]).map((end) => ({ at, to: after.indexOf(end) })),
    );
    const width = 2 * Math.max(before.length, after.length);
    const rows = [before.map((lane) => (lane === id ? mark : '|')).join(' ')];
    // A gap under a commit with no parent shows that the lane moving in is another.
    if (parents.length === 0 && before.at(-1) !== id) rows.push(rows[0].replace(mark, ' '));
    while (wires.some(({ at, to }) => at !== to)) rows.push(advance(wires, width));
    this.lanes = after;
    return {
      above: above.padEnd(width),
      rows: rows.map((row) => row.padEnd(width)),
      below: '| '.repeat(after.length).padEnd(width),
    };
  }
}

function advance(wires: Wire[], width: number): string {
  const cells = new Array<string>(width).fill(' ');
  for (const wire of wires) {
    const step = Math.sign(wire.to - wire.at);
    const [cell, stroke] = [2 * wire.at + step, '/|\\'[step + 1]];
    cells[cell] = cells[cell] === ' ' || cells[cell] === stroke ? stroke : 'X';
    wire.at += step;
  }
  return cells.join('');
}
