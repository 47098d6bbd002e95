import { longestLine, type Lanes } from './lanes';
import type { GraphRows } from './rows';

/** A line from a child down to a parent, which runs in `lane` between their rows. */
export interface GraphLine {
  fromRow: number;
  fromLane: number;
  lane: number;
  toRow: number;
  toLane: number;
  colour: number;
}

/** The stub of a line that is too long to draw, or whose parent is outside the view. */
export interface GraphArrow {
  row: number;
  nodeLane: number;
  lane: number;
  direction: 'up' | 'down';
  colour: number;
  /** Null where the other end is outside the view. */
  targetRow: number | null;
}

interface GraphSlice {
  lines: GraphLine[];
  arrows: GraphArrow[];
  /** For each row, the lanes in use on it. */
  widths: number[];
}

/** What to draw for rows `start` to `end`. No line is long, so only nearby rows need a look. */
export function sliceGraph(rows: GraphRows, lanes: Lanes, start: number, end: number): GraphSlice {
  const { nodeLane, nodeColour } = lanes;
  const lines: GraphLine[] = [];
  const arrows: GraphArrow[] = [];
  const { spineStart, spineEnd } = lanes;
  if (spineStart < spineEnd && spineStart <= end && spineEnd >= start) {
    lines.push({
      fromRow: spineStart,
      fromLane: 0,
      lane: 0,
      toRow: spineEnd,
      toLane: 0,
      colour: 0,
    });
  }
  for (let row = Math.max(0, start - longestLine); row <= end && row < rows.count; row++) {
    const isNear = row >= start - 1;
    for (let edge = rows.firstEdge[row]; edge < rows.firstEdge[row + 1]; edge++) {
      const toRow = rows.parentRows[edge];
      const lane = lanes.edgeLane[edge];
      const colour = lanes.edgeColour[edge];
      if (lanes.isCut[edge]) {
        const targetRow = toRow < 0 ? null : toRow;
        if (isNear)
          arrows.push({ row, nodeLane: nodeLane[row], lane, direction: 'down', colour, targetRow });
      } else if (toRow >= start && (edge > rows.firstEdge[row] || nodeLane[row] !== 0)) {
        lines.push({
          fromRow: row,
          fromLane: nodeLane[row],
          lane,
          toRow,
          toLane: nodeLane[toRow],
          colour,
        });
      }
    }
    const targetRow = lanes.cutChild[row];
    if (isNear && targetRow >= 0) {
      const lane = lanes.upArrowLane[row];
      const colour = lane === nodeLane[row] ? nodeColour[row] : lanes.cutColour[row];
      arrows.push({ row, nodeLane: nodeLane[row], lane, direction: 'up', colour, targetRow });
    }
  }
  return { lines, arrows, widths: measureWidths(nodeLane, lines, arrows, start, end) };
}

function measureWidths(
  nodeLane: Uint8Array,
  lines: GraphLine[],
  arrows: GraphArrow[],
  start: number,
  end: number,
): number[] {
  const widths = Array.from(nodeLane.subarray(start, end), (lane) => lane + 1);
  const widen = (from: number, to: number, lane: number) => {
    for (let row = Math.max(from, start); row <= Math.min(to, end - 1); row++) {
      widths[row - start] = Math.max(widths[row - start], lane + 1);
    }
  };
  for (const line of lines) {
    widen(line.fromRow, line.toRow, line.lane);
    // A curve passes through the rows at both of its ends.
    widen(line.fromRow + 1, line.fromRow + 1, line.fromLane);
    widen(line.toRow - 1, line.toRow - 1, line.toLane);
  }
  for (const { row, direction, lane } of arrows) {
    widen(direction === 'up' ? row - 1 : row, direction === 'up' ? row : row + 1, lane);
  }
  return widths;
}
