import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CommitGraphLayer } from '../../format/commit-graph/commit-graph';
import { MalformedData } from '../../format/malformed-data';
import { readFileIfPresent } from '../../store/disk/files';
import { readText } from '../../store/disk/text-files';
import { Meter, type PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import { isDamage } from '../objects/reach';

export const commitGraphPathOf = ({ objectsFolder }: Repository) =>
  join(objectsFolder, 'info', 'commit-graph');

const chainPathOf = (repository: Repository) =>
  join(`${commitGraphPathOf(repository)}s`, 'commit-graph-chain');

/** The single file, and the chain, each base first. Unlike `readCommitGraph`, it throws at damage. */
function readGraphs(repository: Repository): CommitGraphLayer[][] {
  const { hash, objects } = repository;
  const single = readFileIfPresent(commitGraphPathOf(repository));
  const names = (readText(chainPathOf(repository)) ?? '').split('\n').filter(Boolean);
  const chain = names.map((name) => {
    // The base of a chain may be an alternate's.
    for (const { folder } of objects.sources.folders) {
      const file = readFileIfPresent(join(folder, 'info', 'commit-graphs', `graph-${name}.graph`));
      if (file) return new CommitGraphLayer(file, hash);
    }
    throw new MalformedData(`its layer ${name} is missing`);
  });
  return [single ? [new CommitGraphLayer(single, hash)] : [], chain];
}

export function dropCommitGraphChain(repository: Repository): void {
  rmSync(chainPathOf(repository), { force: true });
  rmSync(`${commitGraphPathOf(repository)}s`, { recursive: true, force: true });
}

function dropCommitGraph(repository: Repository): void {
  dropCommitGraphChain(repository);
  rmSync(commitGraphPathOf(repository), { force: true });
}

/** A commit-graph that outlives a commit makes Git believe that the commit is still here. */
export function dropCommitGraphNaming(
  repository: Repository,
  isGoing: (rawIds: Uint8Array, start: number) => boolean,
): void {
  const isStale = ({ ids, count }: CommitGraphLayer) =>
    Array.from({ length: count }).some((_, at) => isGoing(ids, at * repository.hash.byteLength));
  try {
    if (!readGraphs(repository).flat().some(isStale)) return;
  } catch (error) {
    if (!(error instanceof MalformedData)) throw error;
  }
  dropCommitGraph(repository);
}

/** What the commit-graph gets wrong, as sentences. */
export function verifyCommitGraph(view: StoredView, job: PackJob = {}): string[] {
  try {
    return readGraphs(view).flatMap((layers) => compareWithCommits(view, layers, job));
  } catch (error) {
    if (!(error instanceof MalformedData)) throw error;
    return [`The commit-graph is damaged: ${error.message}.`];
  }
}

function compareWithCommits(view: StoredView, layers: CommitGraphLayer[], job: PackJob): string[] {
  const { byteLength } = view.hash;
  const ids = Buffer.concat(layers.map((layer) => layer.ids));
  const idAt = (at: number) => ids.toString('hex', at * byteLength, (at + 1) * byteLength);
  const meter = new Meter(job, 'Checking the commit-graph', ids.length / byteLength);
  const tree = Buffer.alloc(byteLength);
  const faults: string[] = [];
  for (const layer of layers) {
    for (let position = 0; position < layer.count; position++, meter.step()) {
      const id = idAt(meter.done);
      const parents: string[] = [];
      layer.forEachParent(position, (parent) => parents.push(idAt(parent)));
      layer.copyTree(position, tree, 0);
      try {
        const commit = view.objects.readCommit(id);
        const wrong = Object.entries({
          place: layer.find(layer.ids, position * byteLength) !== position,
          tree: commit.tree !== tree.toString('hex'),
          parents: commit.parents.join() !== parents.join(),
          date: Math.max(0, commit.committer.time ?? 0) % 2 ** 34 !== layer.date(position),
        }).find(([, differs]) => differs);
        if (wrong) faults.push(`The commit-graph has the wrong ${wrong[0]} for commit ${id}.`);
      } catch (error) {
        if (!isDamage(error)) throw error;
        faults.push(`The commit-graph lists commit ${id}, which cannot be read.`);
      }
    }
  }
  meter.finish();
  return faults;
}
