import type { ByteString } from '../../format/bytes';
import { Reach, unlessDamaged } from '../../history/objects/reach';
import { statsOf, type Inventory } from '../../store/objects/inventory';
import type { PackJob } from '../../store/packing/job';
import { Role } from '../../store/packing/object-list';
import { PackLayout } from '../../store/packing/pack-layout';
import type { StoredView } from '../../store/packing/stored-view';
import { readRoots } from '../maintenance/roots';

/** All versions of one path. A version that has had several paths counts under the newest. */
export interface FileWeight {
  path: ByteString;
  /** As compressed on disk. */
  storedBytes: number;
  versionCount: number;
  largestVersion: number;
  isInHead: boolean;
}

const sumOf = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);

/** Loose objects are counted by the blocks that they take, as Git does. */
export function countObjects({ packs, loose, garbage }: Inventory) {
  const blocks = [...loose.values()].map((it) =>
    process.platform === 'win32' ? it.size : it.blocks * 512,
  );
  return {
    looseCount: loose.size,
    looseBytes: sumOf(blocks),
    packCount: packs.length,
    packedCount: sumOf(packs.map(({ pack }) => pack.index.count)),
    packBytes: sumOf(
      packs.map(({ stats, stem }) => stats.size + (statsOf(`${stem}.idx`)?.size ?? 0)),
    ),
    garbageCount: garbage.length,
    garbageBytes: sumOf(garbage.map(({ stats }) => stats.size)),
  };
}

/** By row of `reach`, the bytes of the object's entry in a pack, or of its loose file. */
function storedSizes({ objects }: StoredView, { list }: Reach): Float64Array {
  const sizes = new Float64Array(list.ids.count);
  for (const layout of objects.sources.packs.flatMap((pack) => PackLayout.of(pack) ?? [])) {
    for (let rank = 0; rank < layout.offsets.length; rank++) {
      const row = list.ids.find(layout.rawIdOf(rank));
      if (row >= 0) sizes[row] = layout.endOf(rank) - layout.offsets[rank];
    }
  }
  for (const row of list.rowsWith(Role.sent)) {
    for (const loose of objects.sources.folders) {
      sizes[row] ||= statsOf(loose.pathOf(list.ids.idOf(row)))?.size ?? 0;
    }
  }
  return sizes;
}

/** What the history of the refs weighs, and its heaviest files first. Damage is passed over. */
export function weighHistory(view: StoredView, limit: number, job: PackJob = {}) {
  const { objects } = view;
  const paths = new Map<number, ByteString>();
  const reach = new Reach(view, {
    ...job,
    onEntry: (row, tree, name) =>
      paths.set(row, paths.has(tree) ? `${paths.get(tree)}/${name}` : name),
  });
  const refs = readRoots(view).roots.filter(({ kind }) => kind === 'ref');
  reach.add(refs.map(({ id }) => id));
  const { list } = reach;
  const sizes = storedSizes(view, reach);
  const kinds = {
    commit: { count: 0, bytes: 0 },
    tree: { count: 0, bytes: 0 },
    blob: { count: 0, bytes: 0 },
    tag: { count: 0, bytes: 0 },
  };
  const versions = new Map<ByteString, number[]>();
  for (const row of list.rowsWith(Role.sent)) {
    const type = list.typeOf(row);
    kinds[type].count++;
    kinds[type].bytes += sizes[row];
    const path = type === 'blob' ? paths.get(row) : undefined;
    if (path !== undefined && !versions.get(path)?.push(row)) versions.set(path, [row]);
  }
  const head = view.refs.exists('HEAD') ? view.refs.resolve('HEAD') : null;
  const sizeOf = (row: number) => unlessDamaged(() => objects.sizeOf(list.ids.idOf(row))) ?? 0;
  const files = [...versions]
    .map(([path, rows]) => ({ path, rows, storedBytes: sumOf(rows.map((row) => sizes[row])) }))
    .sort((a, b) => b.storedBytes - a.storedBytes)
    .slice(0, limit)
    .map(({ path, rows, storedBytes }): FileWeight => ({
      ...{ path, storedBytes, versionCount: rows.length },
      largestVersion: rows.reduce((most, row) => Math.max(most, sizeOf(row)), 0),
      isInHead:
        !!head && !!unlessDamaged(() => objects.entryAt(objects.peelTo(head, 'tree'), path)),
    }));
  return { kinds, files, pathCount: versions.size };
}
