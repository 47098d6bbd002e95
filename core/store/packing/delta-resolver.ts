import { createHash } from 'node:crypto';
import { inflateExactly } from '../../format/compression/inflate';
import { MalformedData } from '../../format/malformed-data';
import {
  checkObjectSize,
  formatObjectHeader,
  type ObjectType,
  type RawObject,
} from '../../format/object';
import { applyDelta, parseDeltaHeader } from '../../format/packs/delta';
import { parsePackEntry } from '../../format/packs/pack-entry';
import type { VisitedTree } from '../../format/tree-novelty';
import type { RandomAccessFile } from '../disk/random-access-file';
import { maxDeltaDepth } from '../objects/pack';
import { BufferPool } from './buffer-pool';
import { Meter, type PackJob } from './job';
import type { PackCatalogue } from './pack-catalogue';
import { checkDeltaGrowth, checkStructureSize, refusedPack } from './pack-limits';
import type { ObjectWatcher } from './pack-scanner';

/** One object on the way from a whole one down to the delta in hand. */
interface Link {
  entry: number;
  row: number;
  data: Buffer | null;
  tree: VisitedTree | undefined;
  /** Entries, taken from the end. */
  deltas: number[];
  supplied: number;
}

/** The second pass: applies each delta once, depth first, to learn its object's id. */
export class DeltaResolver {
  private readonly meter: Meter;
  private readonly pool = new BufferPool();
  private chain: Link[] = [];
  private heldBytes = 0;

  constructor(
    private readonly file: RandomAccessFile,
    private readonly catalogue: PackCatalogue,
    private readonly watch: ObjectWatcher,
    job: PackJob,
    /** Bases that still have deltas to come are held up to this many bytes, and rebuilt beyond it. */
    private readonly maxHeldBytes = 96 << 20,
  ) {
    this.meter = new Meter(job, 'Resolving deltas', catalogue.deltaCount);
  }

  /** Gives the rows of the bases that only `readOutside` could supply: those a thin pack lacks. */
  resolve(readOutside: (row: number) => RawObject | null): number[] {
    const { rows, firstDeltaById, heldTypes, ids } = this.catalogue;
    const whole = [...rows.keys()].filter((entry) => rows[entry] >= 0);
    for (const entry of whole) {
      const deltas = this.takeDeltasOn(entry, rows[entry]);
      if (deltas.length === 0) continue;
      const { type, data } = this.readEntry(entry);
      this.resolveFrom(type!, data, { entry, row: rows[entry], deltas });
    }
    const borrowed: number[] = [];
    for (const row of firstDeltaById.keys()) {
      const base = readOutside(row);
      if (!base) continue;
      borrowed.push(row);
      this.resolveFrom(base.type, base.data, {
        entry: -1,
        row,
        deltas: this.takeDeltasOn(-1, row),
      });
    }
    for (const row of firstDeltaById.keys()) {
      throw new MalformedData(`it holds a delta on ${ids.idOf(row)}, which is nowhere to be found`);
    }
    this.meter.finish();
    return borrowed.filter((row) => heldTypes[row] === 0);
  }

  readEntry(entry: number): { type: ObjectType | null; data: Buffer } {
    const { offsets, end, hash } = this.catalogue;
    const bytes = this.file.read(offsets[entry], (offsets[entry + 1] ?? end) - offsets[entry]);
    const { type, size, headerLength } = parsePackEntry(bytes, 0, hash.byteLength);
    checkObjectSize(size);
    return { type, data: inflateExactly(bytes, headerLength, size) };
  }

  private resolveFrom(
    type: ObjectType,
    data: Buffer,
    root: Pick<Link, 'entry' | 'row' | 'deltas'>,
  ) {
    const { catalogue } = this;
    const chain: Link[] = [{ ...root, data, tree: undefined, supplied: data.length }];
    this.chain = chain;
    while (chain.length > 0) {
      const base = chain[chain.length - 1];
      const entry = base.deltas.pop();
      if (entry === undefined) {
        this.letGo(chain.pop()!);
        continue;
      }
      if (chain.length > maxDeltaDepth) {
        throw refusedPack(`it holds a chain of more than ${maxDeltaDepth} deltas`);
      }
      const delta = this.deltaOf(entry);
      const { resultSize } = parseDeltaHeader(delta);
      const supplied = base.supplied + delta.length;
      checkStructureSize(type, resultSize);
      checkDeltaGrowth(resultSize, supplied);
      const result = applyDelta(base.data ?? this.rebuild(), delta, this.pool.take);
      const digest = createHash(catalogue.hash.name).update(formatObjectHeader(type, resultSize));
      const id = digest.update(result).digest();
      const known = catalogue.rowOf(id);
      // A reader that looked this id up could be led from the delta back to itself.
      if ((catalogue.heldTypes[known] !== 0 || known === root.row) && this.isInChain(known)) {
        throw new MalformedData(`${catalogue.ids.idOf(known)} is a delta on itself`);
      }
      const row = catalogue.identify(entry, id, type);
      const tree = this.watch(row, type, result, base.tree);
      if (base.deltas.length === 0) this.letGo(base);
      const deltas = this.takeDeltasOn(entry, row);
      this.hold({ entry, row, data: result, tree, deltas, supplied });
      this.meter.step();
      if (resultSize > 1 << 20) this.meter.poll();
    }
  }

  private isInChain(row: number): boolean {
    return this.chain.some((link) => link.row === row);
  }

  private takeDeltasOn(entry: number, row: number): number[] {
    const { firstDelta, firstDeltaById, nextDelta } = this.catalogue;
    const deltas: number[] = [];
    for (let next = entry < 0 ? -1 : firstDelta[entry]; next >= 0; next = nextDelta[next]) {
      deltas.push(next);
    }
    if (firstDeltaById.size === 0) return deltas;
    for (let next = firstDeltaById.get(row) ?? -1; next >= 0; next = nextDelta[next]) {
      deltas.push(next);
    }
    firstDeltaById.delete(row);
    return deltas;
  }

  private deltaOf(entry: number): Buffer {
    return this.catalogue.keptDelta(entry) ?? this.readEntry(entry).data;
  }

  private hold(link: Link): void {
    const { chain } = this;
    chain.push(link);
    this.heldBytes += link.data?.length ?? 0;
    for (let nth = 1; this.heldBytes > this.maxHeldBytes && nth < chain.length - 1; nth++) {
      this.letGo(chain[nth]);
    }
  }

  /** The whole object at the top is kept, as all else can be rebuilt from it. */
  private letGo(link: Link): void {
    if (!link.data || link === (this.chain[0] ?? link)) return;
    this.heldBytes -= link.data.length;
    this.pool.giveBack(link.data);
    link.data = null;
    link.tree = undefined;
  }

  private rebuild(): Buffer {
    const { chain } = this;
    let nth = chain.length - 1;
    while (!chain[nth].data) nth--;
    let data = chain[nth].data!;
    for (const held = data; ++nth < chain.length;) {
      const before = data;
      data = applyDelta(before, this.deltaOf(chain[nth].entry), this.pool.take);
      if (before !== held) this.pool.giveBack(before);
      this.meter.poll();
    }
    this.heldBytes += data.length;
    return (chain[chain.length - 1].data = data);
  }
}
