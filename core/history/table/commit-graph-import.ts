import { join } from 'node:path';
import { CommitGraphLayer } from '../../format/commit-graph/commit-graph';
import { isObjectId } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import { fileStamp } from '../../store/disk/file-stamp';
import { readFileIfPresent } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import { CommitColumns } from './commit-columns';

/** Held weakly: the table and the filters ask in quick succession, and then it may go. */
const lastRead = new WeakMap<Repository, { stamp: string; layers: WeakRef<CommitGraphLayer[]> }>();

/**
 * Git's commit-graph as columns; null where there is none to trust. It only repeats what the commits
 * say, so a damaged one is passed over and a stale one is topped up from the objects.
 */
export function importCommitGraph(repository: Repository): CommitColumns | null {
  const layers = readCommitGraph(repository);
  return layers.length > 0
    ? unlessMalformed(() => toColumns(layers, repository.hash.byteLength))
    : null;
}

/** Base first; none where there is no commit-graph to trust. */
export function readCommitGraph(repository: Repository): CommitGraphLayer[] {
  if (repository.config.getBoolean('core.commitGraph') === false) return [];
  const files = ['commit-graph', join('commit-graphs', 'commit-graph-chain')];
  const stamp = files.map((file) => fileStamp(join(repository.objectsFolder, 'info', file))).join();
  const last = lastRead.get(repository);
  const layers =
    (last?.stamp === stamp ? last.layers.deref() : undefined) ??
    unlessMalformed(() => readLayers(repository)) ??
    [];
  lastRead.set(repository, { stamp, layers: new WeakRef(layers) });
  return layers;
}

function unlessMalformed<Value>(read: () => Value): Value | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedData) return null;
    throw error;
  }
}

function readLayers({ objectsFolder, hash }: Repository): CommitGraphLayer[] {
  const single = readFileIfPresent(join(objectsFolder, 'info', 'commit-graph'));
  if (single) return [new CommitGraphLayer(single, hash)];
  const folder = join(objectsFolder, 'info', 'commit-graphs');
  const chain = readFileIfPresent(join(folder, 'commit-graph-chain'))?.toString('latin1') ?? '';
  const layers: CommitGraphLayer[] = [];
  for (const name of chain.split('\n')) {
    const file = isObjectId(name, hash) && readFileIfPresent(join(folder, `graph-${name}.graph`));
    if (!file || file.subarray(-hash.byteLength).toString('hex') !== name) break;
    layers.push(new CommitGraphLayer(file, hash));
  }
  return layers;
}

function toColumns(layers: CommitGraphLayer[], idLength: number): CommitColumns {
  const { positions, rows } = newestFirst(layers);
  const total = rows.length;
  const columns = new CommitColumns(idLength, total + 4096);
  let commit = 0;
  const addParent = (parent: number) => {
    if (parent >= total) throw new MalformedData('a parent is out of range');
    columns.addParent(commit, rows[parent]);
  };
  for (; commit < total; commit++) {
    let position = positions[commit];
    let depth = 0;
    while (position >= layers[depth].count) position -= layers[depth++].count;
    const layer = layers[depth];
    if (layer.baseLayerCount !== depth) throw new MalformedData('a layer is out of place');
    if (columns.intern(layer.ids, position * idLength) !== commit) {
      throw new MalformedData('a commit is listed twice');
    }
    layer.copyTree(position, columns.trees, commit * idLength);
    columns.begin(commit, layer.date(position));
    layer.forEachParent(position, addParent);
  }
  return columns;
}

/** The file is in the order of ids, in which each step of a walk would land far from the last. */
function newestFirst(layers: CommitGraphLayer[]) {
  const total = layers.reduce((sum, layer) => sum + layer.count, 0);
  const [positions, rows, starts] = [total, total, total + 2].map((size) => new Int32Array(size));
  let at = 0;
  for (const layer of layers) {
    for (let position = 0; position < layer.count; position++, at++) {
      rows[at] = total - Math.min(layer.level(position), total);
      starts[rows[at] + 1]++;
    }
  }
  for (let rank = 1; rank <= total; rank++) starts[rank] += starts[rank - 1];
  for (at = 0; at < total; at++) positions[(rows[at] = starts[rows[at]]++)] = at;
  return { positions, rows };
}
