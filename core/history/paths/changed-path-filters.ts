import { isAscii, type ByteString } from '../../format/bytes';
import { bloomKey } from '../../format/commit-graph/bloom-filter';
import type { CommitGraphLayer } from '../../format/commit-graph/commit-graph';
import { leadingFolders } from '../../format/path';
import type { Repository } from '../../store/repository';
import { readCommitGraph } from '../table/commit-graph-import';
import type { CommitTable } from '../table/commit-table';

/** False only where the commit, a row of the table, is known to agree with its first parent. */
export type MayHaveChanged = (commit: number) => boolean;

/** Asks the commit-graph's Bloom filters about some paths, each a file or a folder. */
export function changedPathFilter(
  repository: Repository,
  table: CommitTable,
  paths: readonly ByteString[],
): MayHaveChanged {
  const layers = paths.includes('') ? [] : usableLayers(repository, paths.every(isAscii));
  if (layers.length === 0) return () => true;
  // A change to a path is also recorded for its folders, and asking for all makes mistakes rarer.
  const keys = paths.map((path) => [path, ...leadingFolders(path)].map(bloomKey));
  return (commit) => {
    const { ids, idLength } = table.columns;
    for (const layer of layers) {
      const position = layer.find(ids, commit * idLength);
      if (position < 0) continue;
      for (const ofPath of keys) if (layer.changedPaths?.mayHoldAll(position, ofPath)) return true;
      return false;
    }
    return true;
  };
}

function usableLayers(repository: Repository, areAscii: boolean): CommitGraphLayer[] {
  const { config, grafts, replacements } = repository;
  const isOff =
    config.getBoolean('commitGraph.readChangedPaths') === false ||
    config.getInteger('commitGraph.changedPathsVersion') === 0;
  // A filter speaks of the parent that the commit itself names.
  if (isOff || grafts.size + replacements.size > 0) return [];
  return readCommitGraph(repository).filter(
    ({ changedPaths }) => changedPaths && (areAscii || changedPaths.version > 1),
  );
}
