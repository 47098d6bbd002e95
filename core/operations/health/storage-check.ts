import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { checksum, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { corruptObject, hashObject, type ObjectType, type RawObject } from '../../format/object';
import { isDamage, unlessDamaged } from '../../history/objects/reach';
import { listFolder } from '../../store/disk/files';
import { holdsSoundly, idsIn, statsOf } from '../../store/objects/inventory';
import type { LooseObjects } from '../../store/objects/loose-objects';
import type { Pack } from '../../store/objects/pack';
import { Meter, type PackJob } from '../../store/packing/job';
import { indexPackFile } from '../../store/packing/pack-indexer';
import { PackLayout } from '../../store/packing/pack-layout';
import type { StoredView } from '../../store/packing/stored-view';

export interface DamagedFile {
  kind: 'pack' | 'loose';
  path: string;
  /** False for an alternate's, which must be repaired there. */
  isOwn: boolean;
  error: PlaitError;
  /** The objects in it that cannot be read, as far as they are known. */
  ids: ObjectId[];
}

interface StorageOptions extends PackJob {
  inspect?: (id: ObjectId, type: ObjectType, data: Buffer) => void;
}

/** A pack is placed just before its index, so one this young may be about to get it. */
const placingMilliseconds = 60_000;

export function looseIdsIn(files: LooseObjects): ObjectId[] {
  const prefixes = listFolder(files.folder).filter(({ name }) => /^[0-9a-f]{2}$/.test(name));
  return prefixes.flatMap(({ name }) => files.findByPrefix(name));
}

/** Throws unless a pack is whole and its index says exactly what it holds. */
export function verifyPack(pack: Pack, hash: HashAlgorithm, options: StorageOptions): void {
  const { index, path } = pack;
  const { ids, rows, offsets, crcs } = indexPackFile(path, hash, {
    ...options,
    onProgress: (it) =>
      options.onProgress?.({ ...it, label: it.bytes ? 'Checking objects' : 'Checking deltas' }),
  });
  const file = readFileSync(path.replace(/pack$/, 'idx'));
  const layout = PackLayout.of(pack);
  const isListed = (row: number, entry: number) =>
    layout
      ? layout.offsets[entry] === offsets[entry] &&
        layout.crcOf(entry) === crcs[entry] &&
        layout.rawIdOf(entry).equals(ids.rawIdOf(row))
      : index.find(ids.rawIdOf(row), 0) === offsets[entry];
  const isSummed = checksum(file.subarray(0, -hash.byteLength), hash).equals(
    file.subarray(-hash.byteLength),
  );
  if (isSummed && pack.matchesIndex && index.count === rows.length && rows.every(isListed)) return;
  throw new PlaitError('corrupt-pack', `The index of the pack ${path} is damaged.`, { path });
}

/** Reads every copy of every object and computes its id anew. */
export function checkStorage(view: StoredView, options: StorageOptions = {}) {
  const { hash, objects } = view;
  const [packs, folders] = [[...objects.sources.packs], objects.sources.folders];
  const files: DamagedFile[] = [];
  const failures = new Map<ObjectId, PlaitError>();
  const isOwn = (path: string) => path.startsWith(join(folders[0].folder, 'pack'));
  const reads = (id: ObjectId, read: () => RawObject | null) => {
    try {
      const object = read();
      if (object && object.type !== 'blob') options.inspect?.(id, object.type, object.data);
      return true;
    } catch (error) {
      if (!isDamage(error)) throw error;
      failures.set(id, error);
      return false;
    }
  };

  for (const pack of packs) {
    try {
      verifyPack(pack, hash, options);
    } catch (error) {
      if (!(error instanceof PlaitError) || error.code === 'cancelled') throw error;
      const meter = new Meter(options, 'Reading a damaged pack', pack.index.count);
      const ids = [...idsIn(pack)].filter((id) => {
        meter.step();
        return !reads(id, () => readChecked(pack, id, hash));
      });
      files.push({ kind: 'pack', path: pack.path, isOwn: isOwn(pack.path), error, ids });
    }
  }
  for (const loose of folders) {
    const ids = looseIdsIn(loose);
    const meter = new Meter(options, 'Checking loose objects', ids.length);
    for (const id of ids) {
      meter.step();
      if (reads(id, () => loose.read(id))) continue;
      const file = { path: loose.pathOf(id), isOwn: loose === folders[0], ids: [id] };
      files.push({ kind: 'loose', ...file, error: failures.get(id)! });
    }
    meter.finish();
    const listed = listFolder(join(loose.folder, 'pack'));
    // A pack that arrived during the check has not been opened yet.
    objects.refresh();
    for (const { name } of listed) {
      const path = join(loose.folder, 'pack', toDisplayText(name));
      if (
        !/^pack-.*\.pack$/.test(name) ||
        [...packs, ...objects.sources.packs].some((it) => it.path === path)
      )
        continue;
      const age = Date.now() - (statsOf(path)?.mtimeMs ?? Infinity);
      if (age < placingMilliseconds && !statsOf(path.replace(/pack$/, 'idx'))) continue;
      const error = new PlaitError(
        'corrupt-pack',
        `The index of the pack ${path} is missing or cannot be read.`,
      );
      files.push({ kind: 'pack', path, isOwn: isOwn(path), error, ids: [] });
    }
  }
  const unsound = new Map([...failures].filter(([id]) => !hasSoundCopy(view, id)));
  return { files, unsound };
}

function readChecked(pack: Pack, id: ObjectId, hash: HashAlgorithm): RawObject {
  const object = pack.read(pack.index.find(Buffer.from(id, 'hex'), 0), id);
  if (hashObject(object.type, object.data, hash) === id) return object;
  throw corruptObject(id, `its content is that of another object (${pack.path})`);
}

export function hasSoundCopy({ objects, hash }: StoredView, id: ObjectId): boolean {
  const { packs, folders } = objects.sources;
  const readsLoose = (loose: LooseObjects) => unlessDamaged(() => loose.read(id)) !== null;
  return packs.some((pack) => holdsSoundly(pack, id, hash)) || folders.some(readsLoose);
}
