import { toBuffer } from '../bytes';
import type { ObjectId } from '../hash';

export function collapseIdent(data: Buffer): Buffer {
  if (!data.includes('$Id:')) return data;
  return toBuffer(data.toString('latin1').replace(/\$Id:[^$\n]*\$/g, () => '$Id$'));
}

/** A keyword that holds several words is another system's, and stays. */
export function expandIdent(data: Buffer, idOf: () => ObjectId): Buffer {
  if (!data.includes('$Id')) return data;
  const expanded = `$Id: ${idOf()} $`;
  const keyword = /\$Id(?::[^$\n]?[^$\n ]* ?)?\$/g;
  return toBuffer(data.toString('latin1').replace(keyword, () => expanded));
}
