import type { ObjectType, RawObject } from '../../format/object';
import { applyDelta, applyDeltaWithin, parseDeltaHeader } from '../../format/packs/delta';

interface Place {
  type: ObjectType;
  /** Counted from the first byte ever written, so it tells how old the object is. */
  position: number;
  length: number;
}

/**
 * Recently built objects, written one after another round a single block of memory. A pass over all
 * of history builds gigabytes of trees and files, and fresh memory for each costs more than filling it.
 */
export class ObjectRing {
  private readonly memory: Buffer;
  private readonly maxLength: number;
  private written = 0;
  private thisLap = new Map<number, Place>();
  private lastLap = new Map<number, Place>();
  private readonly scratch: Buffer;

  constructor(size = 12 << 20) {
    this.memory = Buffer.allocUnsafeSlow(size);
    this.maxLength = size / 6;
    this.scratch = Buffer.allocUnsafeSlow(this.maxLength);
  }

  /** Memory for what goes straight to `add` or `addDelta`. */
  readonly lend = (length: number): Buffer =>
    length <= this.maxLength ? this.scratch.subarray(0, length) : Buffer.allocUnsafe(length);

  /** Only what the next write cannot reach is given, so it may serve as that write's base. */
  get(key: number): RawObject | undefined {
    const place = this.thisLap.get(key) ?? this.lastLap.get(key);
    if (!place) return undefined;
    const isSafe = this.written - place.position <= this.memory.length - 2 * this.maxLength;
    return isSafe ? this.objectAt(place) : undefined;
  }

  add(key: number, object: RawObject): RawObject {
    if (object.data.length > this.maxLength) return object;
    const place = this.reserve(object.type, object.data.length);
    this.memory.set(object.data, place.position % this.memory.length);
    this.thisLap.set(key, place);
    return this.objectAt(place);
  }

  /** `base` is what the last call gave. */
  addDelta(key: number, { type, data: base }: RawObject, delta: Uint8Array): RawObject {
    const { memory } = this;
    const { resultSize } = parseDeltaHeader(delta);
    if (base.length > this.maxLength || resultSize > this.maxLength) {
      return this.add(key, { type, data: applyDelta(base, delta) });
    }
    const place = this.reserve(type, resultSize);
    applyDeltaWithin(memory, base, delta, place.position % memory.length);
    this.thisLap.set(key, place);
    return this.objectAt(place);
  }

  private reserve(type: ObjectType, length: number): Place {
    const room = this.memory.length - (this.written % this.memory.length);
    if (length >= room) {
      this.written += room;
      this.lastLap = this.thisLap;
      this.thisLap = new Map();
    }
    const place = { type, position: this.written, length };
    this.written += length;
    return place;
  }

  private objectAt({ type, position, length }: Place): RawObject {
    const start = position % this.memory.length;
    return { type, data: this.memory.subarray(start, start + length) };
  }
}
