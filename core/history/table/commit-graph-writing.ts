import { diffTrees } from '../../diff/tree-diff';
import { isAscii, type ByteString } from '../../format/bytes';
import { formatBloomFilter } from '../../format/commit-graph/bloom-filter';
import type { CommitGraphLayer } from '../../format/commit-graph/commit-graph';
import { formatCommitGraph, type GraphCommit } from '../../format/commit-graph/commit-graph-format';
import { hasErrorCode } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { leadingFolders } from '../../format/path';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readGrafts, readReplacements } from '../../store/grafts';
import { Meter, type PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import { commitGraphPathOf, dropCommitGraphChain } from './commit-graph-files';
import { readCommitGraph } from './commit-graph-import';

interface CommitGraphOptions extends PackJob {
  /** Commits, or tags of them; anything else is passed over. Those of all refs by default. */
  tips?: readonly ObjectId[];
  /** Also what the present graph holds. */
  append?: boolean;
  /** By default, if the present graph has them. */
  changedPaths?: boolean;
}

/** False where none is written, as Git would not use it: history is cut or rewritten, or it is off. */
export function writeCommitGraph(view: StoredView, options: CommitGraphOptions = {}): boolean {
  const { config, refs, objects, hash } = view;
  const isRewritten = readGrafts(view).size + readReplacements(view, config, refs).size > 0;
  if (isRewritten || config.getBoolean('core.commitGraph') === false) return false;
  const present = readCommitGraph(view);
  const { tips = refs.list().map(({ id }) => id) } = options;
  const starts = tips
    .map((id) => objects.peel(id))
    .filter(({ type }) => type === 'commit')
    .map(({ id }) => id);
  const listed = (options.append ? present : []).flatMap(
    ({ ids }) => ids.toString('hex').match(new RegExp(`.{${hash.hexLength}}`, 'g')) ?? [],
  );
  const commits = readCommits(
    view,
    [...starts, ...listed.filter((id) => objects.has(id))],
    options,
  );
  if (commits.sorted.length === 0) return false;
  const { changedPaths = present.some((layer) => layer.changedPaths) } = options;
  const filters = changedPaths ? filtersOf(view, commits, present, options) : undefined;
  const file = formatCommitGraph(commits.sorted, hash, filters);
  replaceFile(commitGraphPathOf(view), file, { sharing: sharingOf(config) });
  dropCommitGraphChain(view);
  return true;
}

/** From the objects, so that writing a graph again mends one that is wrong. */
function readCommits({ objects }: StoredView, starts: ObjectId[], job: PackJob) {
  const meter = new Meter(job, 'Reading commits for the commit-graph');
  const ids = new Set(starts);
  const read: (Omit<GraphCommit, 'parents'> & { parents: ObjectId[] })[] = [];
  for (const id of ids) {
    const { tree, parents, committer } = objects.readCommit(id);
    read.push({ id, tree, parents, date: Math.max(0, committer.time ?? 0) });
    for (const parent of parents) ids.add(parent);
    meter.step();
  }
  meter.finish();
  read.sort((a, b) => (a.id < b.id ? -1 : 1));
  const positions = new Map(read.map(({ id }, position) => [id, position]));
  const sorted = read.map((it) => ({ ...it, parents: it.parents.map((id) => positions.get(id)!) }));
  return {
    sorted,
    newestFirst: [...sorted.keys()].sort((a, b) => sorted[b].date - sorted[a].date),
  };
}

function filtersOf(
  { objects, config }: StoredView,
  { sorted, newestFirst }: ReturnType<typeof readCommits>,
  present: CommitGraphLayer[],
  job: PackJob,
) {
  const wanted = config.getInteger('commitGraph.changedPathsVersion') ?? -1;
  const version =
    wanted === 1 || wanted === 2 ? wanted : (present.at(-1)?.changedPaths?.version ?? 1);
  const reusable = present.filter((layer) => layer.changedPaths?.version === version);
  const known = (id: ObjectId) => {
    for (const layer of reusable) {
      const position = layer.find(Buffer.from(id, 'hex'), 0);
      if (position >= 0) return layer.changedPaths?.filterAt(position);
    }
    return null;
  };
  const computed = ({ tree, parents }: GraphCommit) => {
    const paths = new Set<ByteString>();
    try {
      const changes = diffTrees(objects, sorted[parents[0]]?.tree ?? null, tree, { isBulk: true });
      for (const path of changes.map(({ after }) => after.path))
        for (const it of [path, ...leadingFolders(path)]) paths.add(it);
    } catch (error) {
      // A partial clone lacks trees. An empty filter is one that was not computed.
      if (hasErrorCode(error, 'missing-object', 'limit-exceeded')) return Buffer.alloc(0);
      throw error;
    }
    // How version 1 hashes other bytes depends on the processor of whoever reads it.
    return formatBloomFilter(version > 1 || [...paths].every(isAscii) ? paths : null);
  };
  const meter = new Meter(job, 'Computing changed paths', sorted.length);
  const filters = new Array<Buffer>(sorted.length);
  for (const position of newestFirst) {
    filters[position] = known(sorted[position].id) ?? computed(sorted[position]);
    meter.step();
  }
  meter.finish();
  return { version, filters };
}
