import type { ObjectId } from '../../format/hash';
import { listFolder } from '../disk/files';
import type { Repository } from '../repository';

/**
 * Tells whether an object is stored, for very many ids of which most may not be. `objects.has`
 * lists the folders again after each miss; this goes by one listing, so it can miss a newcomer.
 */
export function presenceIn({ objects, hash }: Repository) {
  const { packs, folders } = objects.sources;
  const indexes = packs.map((pack) => pack.index);
  const subfolders = new Set(
    folders.flatMap(({ folder }) => listFolder(folder).map(({ name }) => parseInt(name, 16))),
  );
  const looseByFirstByte = new Map<number, Set<ObjectId>>();
  return (rawIds: Uint8Array, start: number): boolean => {
    for (const index of indexes) if (index.find(rawIds, start) >= 0) return true;
    const firstByte = rawIds[start];
    if (!subfolders.has(firstByte)) return false;
    const id = Buffer.from(rawIds.subarray(start, start + hash.byteLength)).toString('hex');
    let loose = looseByFirstByte.get(firstByte);
    if (!loose) {
      loose = new Set(folders.flatMap((folder) => folder.findByPrefix(id.slice(0, 2))));
      looseByFirstByte.set(firstByte, loose);
    }
    return loose.has(id);
  };
}
