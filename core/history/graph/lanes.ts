import type { GraphRows } from './rows';

/** In rows. A longer edge is drawn as a pair of arrows. */
export const longestLine = 400;
/** Colour 0 belongs to the spine. */
const colourCount = 7;
/** Beyond this, as under a huge octopus, lines share the last lane. */
const laneCount = 40;

/** The busier the graph, the sooner an edge gives up its lane, which keeps subjects in sight. */
function longestLineAmong(busyLanes: number): number {
  if (busyLanes < 3) return longestLine;
  if (busyLanes < 6) return 80;
  if (busyLanes < 10) return 30;
  return busyLanes < 14 ? 10 : 3;
}

/**
 * Gives every commit and edge a lane and a colour, in one pass from the top. Lanes never shift, so a
 * byte for each is the whole layout. Lane 0 is kept for the spine: one commit's first-parent line.
 */
export class Lanes {
  readonly nodeLane: Uint8Array;
  readonly nodeColour: Uint8Array;
  readonly edgeLane: Uint8Array;
  readonly edgeColour: Uint8Array;
  readonly isCut: Uint8Array;
  /** For a commit whose edge from a child was cut: the nearest such child, and its arrow. */
  readonly cutChild: Int32Array;
  readonly cutColour: Uint8Array;
  readonly upArrowLane: Uint8Array;
  readonly spineEnd: number;
  private readonly isOnSpine: Uint8Array;
  /** For each lane, the last row that it is taken on, and its colour there. */
  private readonly busyUntil = new Int32Array(laneCount).fill(-2);
  private readonly laneColour = new Uint8Array(laneCount);

  /** `colourSeed` should follow from the commit alone, so that a refresh keeps the colours. */
  constructor(
    private readonly rows: GraphRows,
    readonly spineStart: number,
    private readonly colourSeed: (row: number) => number,
  ) {
    const edgeCount = rows.firstEdge[rows.count];
    this.nodeLane = new Uint8Array(rows.count);
    this.nodeColour = new Uint8Array(rows.count);
    this.edgeLane = new Uint8Array(edgeCount);
    this.edgeColour = new Uint8Array(edgeCount);
    this.isCut = new Uint8Array(edgeCount);
    this.cutChild = new Int32Array(rows.count).fill(-1);
    this.cutColour = new Uint8Array(rows.count);
    this.upArrowLane = new Uint8Array(rows.count);
    this.isOnSpine = new Uint8Array(rows.count);
    this.spineEnd = spineStart;
    for (let row = spineStart; row >= 0 && row < rows.count;) {
      this.isOnSpine[(this.spineEnd = row)] = 1;
      const edge = rows.firstEdge[row];
      row = edge < rows.firstEdge[row + 1] ? rows.parentRows[edge] : -1;
    }
    for (let row = 0; row < rows.count; row++) {
      this.placeNode(row);
      for (let edge = rows.firstEdge[row]; edge < rows.firstEdge[row + 1]; edge++) {
        this.placeEdge(row, edge);
      }
    }
  }

  /** Until its row is reached, `nodeLane` holds the leftmost lane that leads to a commit. */
  private placeNode(row: number): void {
    const hasArrow = this.cutChild[row] >= 0;
    const isTip = this.nodeLane[row] === 0 && !this.isOnSpine[row];
    if (this.isOnSpine[row]) {
      this.nodeLane[row] = this.nodeColour[row] = 0;
    } else if (isTip) {
      const lane = (this.nodeLane[row] = this.freeLane(hasArrow ? row - 2 : row - 1));
      this.nodeColour[row] = hasArrow ? this.cutColour[row] : this.freshColour(row, lane);
      this.take(lane, row, this.nodeColour[row]);
    }
    if (!hasArrow) return;
    this.upArrowLane[row] = isTip ? this.nodeLane[row] : this.freeLane(row - 2);
    this.take(this.upArrowLane[row], row, this.cutColour[row]);
  }

  private placeEdge(row: number, edge: number): void {
    const parent = this.rows.parentRows[edge];
    const isFirst = edge === this.rows.firstEdge[row];
    const ownLane = this.nodeLane[row];
    if (isFirst && ownLane === 0 && parent >= 0) return;

    const waitingLane = parent < 0 ? 0 : this.nodeLane[parent];
    const distance = parent - row;
    // A line that continues a branch keeps its lane for a short way, to show where it forked.
    if (waitingLane > 0 && (!isFirst || (waitingLane < ownLane && distance > 2))) {
      this.edgeLane[edge] = waitingLane;
      this.edgeColour[edge] = isFirst ? this.nodeColour[row] : this.nodeColour[parent];
      return;
    }

    const lane = isFirst ? ownLane : this.freeLane(row, ownLane);
    const colour = isFirst ? this.nodeColour[row] : this.freshColour(Math.max(parent, row), lane);
    this.edgeLane[edge] = lane;
    this.edgeColour[edge] = colour;
    if (parent < 0 || (distance > 3 && distance > longestLineAmong(this.busyLanes(row)))) {
      this.isCut[edge] = 1;
      this.take(lane, row + 1, colour);
      if (parent < 0) return;
      this.cutChild[parent] = row;
      this.cutColour[parent] = colour;
      return;
    }
    this.take(lane, parent, colour);
    if (waitingLane === 0 || lane < waitingLane) {
      this.nodeLane[parent] = lane;
      this.nodeColour[parent] = colour;
    }
  }

  private take(lane: number, untilRow: number, colour: number): void {
    this.busyUntil[lane] = untilRow;
    this.laneColour[lane] = colour;
  }

  /** The leftmost lane that nothing uses after `row`. */
  private freeLane(row: number, except = 0): number {
    let lane = 1;
    while (lane < laneCount - 1 && (this.busyUntil[lane] > row || lane === except)) lane++;
    return lane;
  }

  private busyLanes(row: number): number {
    let busy = 0;
    for (let lane = 1; lane < laneCount; lane++) if (this.busyUntil[lane] > row) busy++;
    return busy;
  }

  /** Unlike its neighbours, and unlike the line that last had this lane. */
  private freshColour(row: number, lane: number): number {
    const { laneColour } = this;
    const right = Math.min(lane + 1, laneCount - 1);
    for (let seed = this.colourSeed(row); ; seed++) {
      const colour = 1 + (seed % (colourCount - 1));
      const isTaken =
        colour === laneColour[lane - 1] ||
        colour === laneColour[lane] ||
        colour === laneColour[right];
      if (!isTaken) return colour;
    }
  }
}
