import type {
  CommitRow,
  GraphArrow,
  GraphLine,
  HistoryPage,
} from '../../core/service/contract/history';
import type { Decorations } from './decorations';
import { rowHeight } from './pages';

const laneWidth = 14;
const margin = 16;
/** How far an arrow reaches from its commit, in rows. */
const arrowReach = 0.92;
/** How much of the graph is erased beside a dimmed row. */
const dimming = 0.68;

export const laneX = (lane: number) => margin + lane * laneWidth;
const rowY = (row: number) => (row + 0.5) * rowHeight;

/** Where a row's text starts. Narrow stretches share one margin, which keeps the list calm. */
export const textIndent = (width: number) => laneX(Math.max(width, 2) - 1) + 14;

export function arrowTip({ row, lane, direction }: GraphArrow): { x: number; row: number } {
  return { x: laneX(lane), row: row + (direction === 'down' ? arrowReach : -arrowReach) };
}

export interface Scene {
  pages: [start: number, page: HistoryPage][];
  first: number;
  end: number;
  headId: string | null;
  decorations: Decorations;
  colours: string[];
  danger: string;
}

/** Draws in pixels from the top of row `first`, since a canvas loses precision far from its origin. */
export function paintGraph(context: CanvasRenderingContext2D, scene: Scene): void {
  const { pages, first, end, colours } = scene;
  context.lineWidth = 2;
  context.lineCap = context.lineJoin = 'round';
  for (const [start, page] of pages) {
    // Neighbouring pages both hold the lines that cross between them.
    context.save();
    context.beginPath();
    context.rect(
      0,
      (start - first) * rowHeight,
      context.canvas.width,
      page.rows.length * rowHeight,
    );
    context.clip();
    for (const line of [...page.lines].reverse()) {
      if (line.toRow < first || line.fromRow > end) continue;
      context.strokeStyle = colours[line.colour];
      strokeLine(context, line, first, end);
    }
    for (const arrow of page.arrows) {
      context.strokeStyle = context.fillStyle = colours[arrow.colour];
      if (arrow.row >= first - 1 && arrow.row <= end) strokeArrow(context, arrow, first);
    }
    context.restore();
  }
  for (const [start, page] of pages) {
    for (let row = Math.max(start, first); row < Math.min(start + page.rows.length, end); row++) {
      const commit = page.rows[row - start];
      const colour = commit.shape === 'unreadable' ? scene.danger : colours[commit.colour];
      context.strokeStyle = context.fillStyle = colour;
      paintNode(context, commit, rowY(row - first), commit.id === scene.headId);
      if (scene.decorations.get(commit.id)?.isDimmed) dimRow(context, row - first);
    }
  }
}

function dimRow(context: CanvasRenderingContext2D, row: number) {
  context.save();
  context.globalCompositeOperation = 'destination-out';
  context.globalAlpha = dimming;
  context.fillRect(0, row * rowHeight, context.canvas.width, rowHeight);
  context.restore();
}

function curve(context: CanvasRenderingContext2D, x0: number, y0: number, x1: number, y1: number) {
  const middle = (y0 + y1) / 2;
  context.bezierCurveTo(x0, middle, x1, middle, x1, y1);
}

function strokeLine(
  context: CanvasRenderingContext2D,
  line: GraphLine,
  first: number,
  end: number,
) {
  const top = rowY(Math.max(line.fromRow, first - 3) - first);
  const bottom = rowY(Math.min(line.toRow, end + 3) - first);
  const [fromX, x, toX] = [line.fromLane, line.lane, line.toLane].map(laneX);
  context.beginPath();
  context.moveTo(fromX, top);
  if (line.toRow - line.fromRow > 1) {
    curve(context, fromX, top, x, top + rowHeight);
    context.lineTo(x, bottom - rowHeight);
    curve(context, x, bottom - rowHeight, toX, bottom);
  } else {
    curve(context, fromX, top, toX, bottom);
  }
  context.stroke();
}

function strokeArrow(context: CanvasRenderingContext2D, arrow: GraphArrow, first: number) {
  const sign = arrow.direction === 'down' ? 1 : -1;
  const { x, row } = arrowTip(arrow);
  const [startY, tipY] = [rowY(arrow.row - first), rowY(row - first)];
  const baseY = tipY - sign * 5;
  // A line that leaves the view trails off; one that can be followed has a head.
  context.setLineDash(arrow.targetRow === null ? [0.5, 4] : []);
  context.beginPath();
  context.moveTo(laneX(arrow.nodeLane), startY);
  curve(context, laneX(arrow.nodeLane), startY, x, baseY);
  context.stroke();
  context.setLineDash([]);
  if (arrow.targetRow === null) return;
  context.beginPath();
  context.moveTo(x - 4, baseY);
  context.lineTo(x + 4, baseY);
  context.lineTo(x, tipY + sign);
  context.fill();
}

function paintNode(
  context: CanvasRenderingContext2D,
  commit: CommitRow,
  y: number,
  isHead: boolean,
) {
  const x = laneX(commit.lane);
  const circle = (radius: number) => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
  };
  // Erasing, not painting the background, lets the row's own highlight show through.
  const clear = (radius: number) => {
    context.globalCompositeOperation = 'destination-out';
    circle(radius);
    context.fill();
    context.globalCompositeOperation = 'source-over';
  };
  if (isHead) {
    clear(7);
    context.lineWidth = 1.5;
    context.stroke();
    context.lineWidth = 2;
  }
  if (commit.shape === 'commit') {
    circle(4);
    context.fill();
  } else if (commit.shape === 'merge') {
    clear(isHead ? 3 : 3.75);
    context.stroke();
  } else {
    clear(6);
    context.strokeRect(x - 3.5, y - 3.5, 7, 7);
  }
}
