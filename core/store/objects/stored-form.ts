import { statSync } from 'node:fs';
import type { ObjectId } from '../../format/hash';
import { unlessAbsent } from '../disk/files';
import { positionAmong } from '../packing/pack-catalogue';
import type { Repository } from '../repository';
import type { Pack } from './pack';

/** Tells how much room an object takes on disk, and what it is a delta of, if anything. */
export function storedFormsOf({ objects }: Repository) {
  const layouts = new Map<Pack, { positions: number[]; starts: number[] }>();
  const layoutOf = (pack: Pack) => {
    if (!layouts.has(pack)) {
      const offsets = pack.index.readColumns()?.offsets ?? new Float64Array();
      const positions = [...offsets.keys()].sort((a, b) => offsets[a] - offsets[b]);
      layouts.set(pack, { positions, starts: positions.map((position) => offsets[position]) });
    }
    return layouts.get(pack)!;
  };
  return (id: ObjectId): { size: number; base: ObjectId | null } => {
    for (const pack of objects.sources.packs) {
      const offset = pack.index.find(Buffer.from(id, 'hex'), 0);
      if (offset < 0) continue;
      const { positions, starts } = layoutOf(pack);
      const { type, baseId, baseDistance } = pack.entryAt(offset);
      const base = type
        ? null
        : (baseId ?? pack.index.idAt(positions[positionAmong(starts, offset - baseDistance)]));
      const end = starts.at(positionAmong(starts, offset) + 1) ?? pack.entriesEnd;
      return { size: end - offset, base: base && Buffer.from(base).toString('hex') };
    }
    for (const folder of objects.sources.folders) {
      const stats = unlessAbsent(() => statSync(folder.pathOf(id)));
      if (stats) return { size: stats.size, base: null };
    }
    throw objects.missing(id);
  };
}
