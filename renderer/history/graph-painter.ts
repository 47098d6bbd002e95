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
export const textIndent = (width: number) => laneX(Math.max(width, 3) - 1) + 14;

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
      context.beginPath();
      traceLine(context, line, first, end);
      context.stroke();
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

/** What the outlines are traced with: a canvas, or the text of an exported picture. */
type Pen = Pick<CanvasPath, 'moveTo' | 'lineTo' | 'bezierCurveTo'>;

function curve(pen: Pen, x0: number, y0: number, x1: number, y1: number) {
  const middle = (y0 + y1) / 2;
  pen.bezierCurveTo(x0, middle, x1, middle, x1, y1);
}

export function traceLine(pen: Pen, line: GraphLine, first: number, end: number): void {
  const top = rowY(Math.max(line.fromRow, first - 3) - first);
  const bottom = rowY(Math.min(line.toRow, end + 3) - first);
  const [fromX, x, toX] = [line.fromLane, line.lane, line.toLane].map(laneX);
  pen.moveTo(fromX, top);
  if (line.toRow - line.fromRow > 1) {
    curve(pen, fromX, top, x, top + rowHeight);
    pen.lineTo(x, bottom - rowHeight);
    curve(pen, x, bottom - rowHeight, toX, bottom);
  } else {
    curve(pen, fromX, top, toX, bottom);
  }
}

function headOf(arrow: GraphArrow, first: number) {
  const sign = arrow.direction === 'down' ? 1 : -1;
  const { x, row } = arrowTip(arrow);
  return { x, baseY: rowY(row - first) - sign * 5, pointY: rowY(row - first) + sign };
}

export function traceArrow(pen: Pen, arrow: GraphArrow, first: number): void {
  const { x, baseY } = headOf(arrow, first);
  const [startX, startY] = [laneX(arrow.nodeLane), rowY(arrow.row - first)];
  pen.moveTo(startX, startY);
  curve(pen, startX, startY, x, baseY);
}

export function traceArrowHead(pen: Pen, arrow: GraphArrow, first: number): void {
  const { x, baseY, pointY } = headOf(arrow, first);
  pen.moveTo(x - 4, baseY);
  pen.lineTo(x + 4, baseY);
  pen.lineTo(x, pointY);
}

function strokeArrow(context: CanvasRenderingContext2D, arrow: GraphArrow, first: number) {
  // A line that leaves the view trails off; one that can be followed has a head.
  context.setLineDash(arrow.targetRow === null ? [0.5, 4] : []);
  context.beginPath();
  traceArrow(context, arrow, first);
  context.stroke();
  context.setLineDash([]);
  if (arrow.targetRow === null) return;
  context.beginPath();
  traceArrowHead(context, arrow, first);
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
  if (commit.folded) {
    circle(5.5);
    context.fill();
    context.clearRect(x - 3, y - 0.75, 6, 1.5);
    context.clearRect(x - 0.75, y - 3, 1.5, 6);
  } else if (commit.shape === 'commit') {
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
