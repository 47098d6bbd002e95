import { DeltaEncoder, DeltaIndex } from '../../format/packs/delta-encoder';
import { Meter } from './job';
import { Role } from './object-list';
import { Form, type PackPlan } from './pack-plan';

/** A delta needs a header and a base's place, so it cannot save anything on less. */
const smallestWorthTrying = 48;

/** An object in the window. It is read and indexed only if something is compared with it. */
interface Neighbour {
  row: number;
  size: number;
  depth: number;
  data: Buffer | null;
  index: DeltaIndex | null;
}

/** Sorts objects so that similar ones are neighbours, and tries each as a delta on those before it. */
export class DeltaSearch {
  private readonly encoder = new DeltaEncoder();
  private readonly spareIndexes: DeltaIndex[] = [];
  /** The most promising base comes first. */
  private readonly window: Neighbour[] = [];
  private readonly windowLength: number;
  private readonly windowMemory: number;
  private roomForDeltas: number;

  constructor(private readonly plan: PackPlan) {
    const { config } = plan.view;
    this.windowLength = plan.options.window ?? config.getInteger('pack.window') ?? 10;
    this.windowMemory = config.getInteger('pack.windowMemory') || 256 << 20;
    this.roomForDeltas = config.getInteger('pack.deltaCacheSize') || 64 << 20;
  }

  run(): void {
    const { plan, window } = this;
    if (this.windowLength <= 0 || plan.maxDepth === 0) return;
    const { roles, typeCodes } = plan.list;
    const rows = this.candidates();
    const targetCount = rows.reduce((sum, row) => sum + +(roles[row] === Role.sent), 0);
    const meter = new Meter(plan.options, 'Compressing objects', targetCount);
    for (const row of rows) {
      const target: Neighbour = { row, size: plan.sizeOf(row), depth: 0, data: null, index: null };
      if (window.length > 0 && typeCodes[window[0].row] !== typeCodes[row]) this.shrinkWindow(0);
      if (roles[row] === Role.sent) {
        this.chooseBase(target);
        meter.step();
        if (target.size > 1 << 20) meter.poll();
      }
      if (target.depth < plan.maxDepth) window.splice(plan.bases[row] >= 0 ? 1 : 0, 0, target);
      this.shrinkWindow(this.windowLength);
    }
    meter.finish();
  }

  /** Larger versions come first: a delta that only removes is the shortest. */
  private candidates(): number[] {
    const { plan } = this;
    const { roles, typeCodes, nameKeys, pathKeys } = plan.list;
    const largest = plan.view.config.getInteger('core.bigFileThreshold') ?? 512 << 20;
    let rows = plan.sent.filter((row) => plan.forms[row] !== Form.copiedDelta);
    if (plan.options.thin) {
      const names = new Set(rows.map((row) => pathKeys[row]));
      rows = rows.concat(plan.list.rowsWith(Role.theirs).filter((row) => names.has(pathKeys[row])));
    }
    return rows
      .filter((row) => plan.sizeOf(row) >= smallestWorthTrying && plan.sizeOf(row) <= largest)
      .sort(
        (a, b) =>
          typeCodes[a] - typeCodes[b] ||
          nameKeys[a] - nameKeys[b] ||
          pathKeys[a] - pathKeys[b] ||
          roles[b] - roles[a] ||
          plan.sizeOf(b) - plan.sizeOf(a) ||
          a - b,
      );
  }

  private chooseBase(target: Neighbour): void {
    const { plan, window } = this;
    const { row, size } = target;
    const depthLeft = plan.maxDepth - plan.heights[row];
    let best: { base: Neighbour; delta: Buffer } | undefined;
    // A delta costs its length over the depth still free beneath its base, or chains would soon end.
    let costToBeat = (size / 2 - plan.list.ids.idLength) / plan.maxDepth;
    for (const base of window) {
      const freeDepth = depthLeft - base.depth;
      const isShallower = best !== undefined && base.depth < best.base.depth;
      const maxLength = Math.ceil(costToBeat * freeDepth) - (isShallower ? 0 : 1);
      if (freeDepth <= 0 || maxLength < 6 || size - base.size > maxLength) continue;
      if (size < base.size / 32 || this.wereComparedBefore(row, base.row)) continue;
      base.index ??= (this.spareIndexes.pop() ?? new DeltaIndex()).load(this.dataOf(base));
      const delta = this.encoder.encode(base.index, this.dataOf(target), maxLength);
      if (!delta) continue;
      best = { base, delta };
      costToBeat = delta.length / freeDepth;
    }
    if (!best) return;
    plan.forms[row] = Form.newDelta;
    plan.bases[row] = best.base.row;
    target.depth = best.base.depth + 1;
    if ((this.roomForDeltas -= best.delta.length) >= 0) plan.deltas.set(row, best.delta);
    // A base that served once is likely to serve again.
    window.unshift(...window.splice(window.indexOf(best.base), 1));
  }

  /** Whoever wrote a pack had both objects before them, and left this one whole. */
  private wereComparedBefore(target: number, base: number): boolean {
    const { forms, sources, reusesDeltas } = this.plan;
    return reusesDeltas && forms[target] === Form.copiedWhole && sources[target] === sources[base];
  }

  private dataOf(neighbour: Neighbour): Buffer {
    return (neighbour.data ??= this.plan.read(neighbour.row));
  }

  private shrinkWindow(length: number): void {
    const { window } = this;
    // An index takes about as much as its object.
    let memory = window.reduce((sum, { size }) => sum + 2 * size, 0);
    while (window.length > length || (memory > this.windowMemory && window.length > 2)) {
      const { size, index } = window.pop()!;
      memory -= 2 * size;
      if (index && size < 1 << 20) this.spareIndexes.push(index);
    }
  }
}
