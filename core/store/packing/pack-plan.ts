import { MalformedData } from '../../format/malformed-data';
import type { PackEntry } from '../../format/packs/pack-entry';
import { isAbsentError } from '../disk/files';
import type { Pack } from '../objects/pack';
import type { PackJob } from './job';
import { Role, type ObjectList } from './object-list';
import { PackLayout } from './pack-layout';
import type { StoredView } from './stored-view';

export interface PackOptions extends PackJob {
  /** Lets deltas be on objects that the receiver has. */
  thin?: boolean;
  /** Names bases by their place in the pack, which is shorter than by id. On by default. */
  offsetDeltas?: boolean;
  /** How many neighbours each object is compared with. `pack.window`, or 10. */
  window?: number;
  /** The longest chain of deltas. `pack.depth`, or 50. */
  depth?: number;
  /** Off, every delta is searched for anew. */
  reuseDeltas?: boolean;
  /** Off, everything is also compressed anew. */
  reuseObjects?: boolean;
  /** zlib's level. `pack.compression`, `core.compression`, or zlib's default. */
  compression?: number;
}

/** How an object gets into the pack. */
export const Form = { whole: 0, copiedWhole: 1, copiedDelta: 2, newDelta: 3 } as const;

/** The most that Git can hold when it repacks. */
const deepestChain = 4095;

/** For each object of a list, by its row: where it is stored, and the form in which it will be written. */
export class PackPlan {
  readonly sent: number[];
  readonly maxDepth: number;
  readonly forms: Uint8Array;
  /** The row of a delta's base, or -1. */
  readonly bases: Int32Array;
  /** The longest chain of copied deltas that hangs from an object that is not one itself. */
  readonly heights: Uint16Array;
  readonly layouts: PackLayout[] = [];
  /** A position in `layouts`, or -1 for an object that must be read in the ordinary way. */
  readonly sources: Int32Array;
  readonly ranks: Uint32Array;
  /** New deltas, as many as there was room to keep. */
  readonly deltas = new Map<number, Buffer>();
  private readonly sizes: Float64Array;

  constructor(
    readonly view: StoredView,
    readonly list: ObjectList,
    readonly options: PackOptions,
  ) {
    const { count } = list.ids;
    const depth = options.depth ?? view.config.getInteger('pack.depth') ?? 50;
    this.maxDepth = Math.max(0, Math.min(depth, deepestChain));
    this.sent = list.rowsWith(Role.sent);
    this.forms = new Uint8Array(count);
    this.bases = new Int32Array(count).fill(-1);
    this.heights = new Uint16Array(count);
    this.sources = new Int32Array(count).fill(-1);
    this.ranks = new Uint32Array(count);
    this.sizes = new Float64Array(count).fill(-1);
    if (options.reuseObjects === false) return;
    let unplaced = this.sent;
    // One order for all objects keeps the deltas of different packs from forming a cycle.
    for (const pack of [...view.objects.sources.packs].sort(
      (a, b) => b.index.count - a.index.count,
    )) {
      unplaced = this.placeIn(pack, unplaced);
    }
    this.limitCopiedChains();
  }

  get reusesDeltas(): boolean {
    return this.options.reuseDeltas !== false && this.options.reuseObjects !== false;
  }

  /** -1 for an object that is not here, as one that only the receiver has may be. */
  sizeOf(row: number): number {
    if (this.sizes[row] >= 0) return this.sizes[row];
    return (this.sizes[row] = this.view.objects.sizeOf(this.list.ids.idOf(row)) ?? -1);
  }

  read(row: number): Buffer {
    return this.view.objects.readAs(this.list.ids.idOf(row), this.list.typeOf(row));
  }

  /** Gives the rows that this pack cannot supply. */
  private placeIn(pack: Pack, rows: number[]): number[] {
    const { bytes, idLength } = this.list.ids;
    const unplaced: number[] = [];
    try {
      let layout: PackLayout | null | undefined;
      let rowsByRank = new Int32Array(0);
      for (const row of rows) {
        const offset = pack.index.find(bytes, row * idLength);
        if (offset >= 0 && layout === undefined) {
          layout = PackLayout.of(pack);
          rowsByRank = new Int32Array(pack.index.count).fill(-1);
        }
        if (offset >= 0 && layout) rowsByRank[layout.rankAt(offset)] = row;
        else unplaced.push(row);
      }
      if (layout) this.readHeaders(layout, rowsByRank);
    } catch (error) {
      // A repack has removed it. An ordinary read finds the objects' new place.
      if (!isAbsentError(error)) throw error;
    }
    return unplaced;
  }

  private readHeaders(layout: PackLayout, rowsByRank: Int32Array): void {
    const source = this.layouts.push(layout) - 1;
    for (let rank = 0; rank < rowsByRank.length; rank++) {
      const row = rowsByRank[rank];
      if (row < 0) continue;
      this.options.throwIfCancelled?.();
      let entry: PackEntry;
      try {
        entry = layout.pack.entryAt(layout.offsets[rank]);
      } catch (error) {
        // An ordinary read will find another copy, or explain the damage.
        if (error instanceof MalformedData) continue;
        throw error;
      }
      this.sources[row] = source;
      this.ranks[row] = rank;
      if (entry.type === this.list.typeOf(row)) {
        this.forms[row] = Form.copiedWhole;
        this.sizes[row] = entry.size;
      } else if (!entry.type && this.reusesDeltas) {
        this.copyDeltaIfPossible(row, entry.baseId ?? baseIdOf(layout, rank, entry));
      }
    }
  }

  private copyDeltaIfPossible(row: number, baseId: Uint8Array | null): void {
    const { ids, roles } = this.list;
    const base = baseId ? ids.find(baseId) : -1;
    if (base < 0) return;
    if (roles[base] !== Role.sent && !(roles[base] === Role.theirs && this.options.thin)) return;
    this.forms[row] = Form.copiedDelta;
    this.bases[row] = base;
  }

  /** Cuts chains that are too deep, or circular in a damaged pack. */
  private limitCopiedChains(): void {
    const { bases, forms, heights } = this;
    const [unknown, onPath] = [-1, -2];
    const depths = new Int32Array(bases.length).fill(unknown);
    const roots = new Int32Array(bases.length);
    const path: number[] = [];
    for (const start of this.sent) {
      for (let row = start; row >= 0 && depths[row] === unknown; row = bases[row]) {
        depths[row] = onPath;
        path.push(row);
      }
      for (let row = path.pop(); row !== undefined; row = path.pop()) {
        if (bases[row] >= 0 && (depths[bases[row]] < 0 || depths[bases[row]] >= this.maxDepth)) {
          bases[row] = -1;
          forms[row] = Form.whole;
        }
        const base = bases[row];
        depths[row] = base < 0 ? 0 : depths[base] + 1;
        roots[row] = base < 0 ? row : roots[base];
        heights[roots[row]] = Math.max(heights[roots[row]], depths[row]);
      }
    }
  }
}

function baseIdOf(layout: PackLayout, rank: number, { baseDistance }: PackEntry): Buffer | null {
  const baseRank = layout.rankAt(layout.offsets[rank] - baseDistance);
  return baseRank < 0 ? null : layout.rawIdOf(baseRank);
}
