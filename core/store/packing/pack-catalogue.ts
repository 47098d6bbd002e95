import type { HashAlgorithm } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import { MalformedData } from '../../format/malformed-data';
import type { ObjectType } from '../../format/object';
import { typeCodes, type PackEntry } from '../../format/packs/pack-entry';
import type { PackContents } from '../../format/packs/pack-index-format';

/** Deltas are inflated once to find their end. Keeping this much of them spares a second time. */
const keptDeltaBytes = 32 << 20;

/** What is known of a pack while it is indexed, in columns. Entries are numbered in their order. */
export class PackCatalogue implements PackContents {
  /** Of the pack's objects, and of whatever they refer to. */
  readonly ids: IdSet;
  /** By row of `ids`, the type's code; 0 for an object that the pack has not been seen to hold. */
  readonly heldTypes: number[] = [];
  /** -1 for a delta that is not yet resolved. */
  readonly rows: number[] = [];
  readonly offsets: number[] = [];
  readonly crcs: number[] = [];
  checksum: Buffer = Buffer.alloc(0);
  /** Where the checksum starts. */
  end = 0;
  deltaCount = 0;
  /** The deltas on one base form a list, which starts from the base's entry or from its row. */
  readonly firstDelta: number[] = [];
  readonly firstDeltaById = new Map<number, number>();
  readonly nextDelta: number[] = [];
  private kept: Buffer = Buffer.alloc(0);
  /** By entry, where its delta ends in `kept`. It starts where that of the entry before ends. */
  private readonly keptEnds: number[] = [];

  constructor(readonly hash: HashAlgorithm) {
    this.ids = new IdSet(hash.byteLength);
  }

  rowOf(source: Uint8Array, start = 0): number {
    const row = this.ids.add(source, start);
    if (row === this.heldTypes.length) this.heldTypes.push(0);
    return row;
  }

  /** Gives the entry's number. */
  addEntry(offset: number, crc: number): number {
    this.rows.push(-1);
    this.crcs.push(crc);
    this.firstDelta.push(-1);
    this.nextDelta.push(-1);
    this.keptEnds.push(this.keptEnds[this.keptEnds.length - 1] ?? 0);
    return this.offsets.push(offset) - 1;
  }

  identify(entry: number, rawId: Uint8Array, type: ObjectType): number {
    const row = (this.rows[entry] = this.rowOf(rawId));
    this.heldTypes[row] = typeCodes[type];
    return row;
  }

  addDelta(entry: number, { baseId, baseDistance }: PackEntry, delta: Buffer | null): void {
    this.deltaCount++;
    if (baseId) {
      const row = this.rowOf(baseId);
      this.nextDelta[entry] = this.firstDeltaById.get(row) ?? -1;
      this.firstDeltaById.set(row, entry);
    } else {
      const base = positionAmong(this.offsets, this.offsets[entry] - baseDistance);
      if (base < 0) throw new MalformedData('a delta points to where no object starts');
      this.nextDelta[entry] = this.firstDelta[base];
      this.firstDelta[base] = entry;
    }
    const start = this.keptEnds[entry];
    const end = start + (delta?.length ?? Infinity);
    if (!delta || end > keptDeltaBytes) return;
    if (end > this.kept.length) {
      this.kept = Buffer.concat([this.kept], Math.min(end * 4, keptDeltaBytes));
    }
    this.kept.set(delta, start);
    this.keptEnds[entry] = end;
  }

  keptDelta(entry: number): Buffer | null {
    const start = entry > 0 ? this.keptEnds[entry - 1] : 0;
    return start === this.keptEnds[entry] ? null : this.kept.subarray(start, this.keptEnds[entry]);
  }
}

/** Where a value is in a rising list, or -1. */
export function positionAmong(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}
