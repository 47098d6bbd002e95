import { createHash } from 'node:crypto';
import { PlaitError } from './errors';
import type { HashAlgorithm, ObjectId } from './hash';
import { MalformedData } from './malformed-data';

export type ObjectType = 'commit' | 'tree' | 'blob' | 'tag';

export interface ObjectInfo {
  type: ObjectType;
  size: number;
}

export interface RawObject {
  type: ObjectType;
  /** May be shared with a cache: never change it. */
  data: Buffer;
}

export function isObjectType(name: string): name is ObjectType {
  return name === 'commit' || name === 'tree' || name === 'blob' || name === 'tag';
}

export function formatObjectHeader(type: ObjectType, size: number): Buffer {
  return Buffer.from(`${type} ${size}\0`, 'latin1');
}

export function hashObject(type: ObjectType, data: Uint8Array, hash: HashAlgorithm): ObjectId {
  const header = formatObjectHeader(type, data.length);
  return createHash(hash.name).update(header).update(data).digest('hex');
}

export function corruptObject(id: ObjectId, reason: string): PlaitError {
  return new PlaitError('corrupt-object', `Object ${id} is damaged: ${reason}.`, { id });
}

/** An object is held in one buffer, and Node 18 allows none larger. */
export const maxObjectSize = 2 ** 31 - 2;

export function checkObjectSize(size: number): void {
  if (size > maxObjectSize) {
    throw new MalformedData(`it declares ${size} bytes, and Plait reads at most 2 GiB`);
  }
}
