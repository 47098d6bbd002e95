import { PlaitError } from '../../format/errors';
import type { ObjectType } from '../../format/object';

/** A tree of a million files takes a fifth of this. */
const maxStructureSize = 256 << 20;
const freeDeltaResult = 128 << 20;
/** About what deflate itself can reach. */
const maxDeltaGrowth = 1000;

export function refusedPack(reason: string): PlaitError {
  return new PlaitError('limit-exceeded', `The pack was refused: ${reason}.`);
}

export function checkStructureSize(type: ObjectType, size: number): void {
  if (type === 'blob' || size <= maxStructureSize) return;
  throw refusedPack(`it holds a ${type} of ${size} bytes, and the limit is 256 MiB`);
}

/** `supplied` is the size of the whole object and the deltas from which the result is made. */
export function checkDeltaGrowth(resultSize: number, supplied: number): void {
  if (resultSize <= freeDeltaResult || resultSize <= supplied * maxDeltaGrowth) return;
  throw refusedPack(
    `a delta would blow ${supplied} bytes up to ${resultSize}, as only a bomb does`,
  );
}
