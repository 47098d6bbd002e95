import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { invalidateCacheTree } from '../format/cache-tree';
import { parseIndex } from '../format/index-parse';
import { Index } from '../format/index-state';
import { Mode } from '../format/tree';
import { readFileIfPresent, unlessAbsent } from './files';
import { flattenTree } from './index-tree';
import type { Repository } from './repository';

const lastRead = new WeakMap<Repository, { signature: string; index: Index }>();

export function indexPathOf({ env, gitDir, workTree }: Repository): string {
  return env.GIT_INDEX_FILE ? resolve(workTree ?? gitDir, env.GIT_INDEX_FILE) : `${gitDir}/index`;
}

/** Replaces each folder entry of a sparse index with its files, so that no caller meets one. */
function expandSparseFolders({ objects }: Repository, index: Index): Index {
  const folders = index.entries.filter(({ mode }) => mode === Mode.tree).map(({ path }) => path);
  const entries = index.entries.flatMap((entry) =>
    entry.mode === Mode.tree
      ? flattenTree(objects, entry.id, entry.path).entries.map((file) => ({
          ...file,
          skipWorktree: true,
        }))
      : entry,
  );
  const { cacheTree } = index.details;
  return new Index(entries, {
    ...index.details,
    cacheTree: cacheTree && invalidateCacheTree(cacheTree, folders),
  });
}

/** Parses the file again only when it has changed, so call it freely. No file is an empty index. */
export function readIndex(repository: Repository, path = indexPathOf(repository)): Index {
  const file = unlessAbsent(() => openSync(path, 'r'));
  if (file === null) return Index.empty;
  try {
    const { ino, size, mtimeMs, ctimeMs } = fstatSync(file);
    // Inodes are reused and clocks are coarse, so the checksum is part of the signature.
    const tail = Buffer.alloc(Math.min(size, 32));
    readSync(file, tail, 0, tail.length, size - tail.length);
    const signature = [path, ino, size, mtimeMs, ctimeMs, tail.toString('hex')].join();
    const known = lastRead.get(repository);
    if (known?.signature === signature) return known.index;
    const index = decode(repository, readFileSync(file), path).withDetails({ timestamp: mtimeMs });
    lastRead.set(repository, { signature, index });
    return index;
  } finally {
    closeSync(file);
  }
}

function decode(repository: Repository, data: Buffer, path: string): Index {
  const readShared = (id: string) =>
    readFileIfPresent(`${repository.gitDir}/sharedindex.${id}`) ??
    readFileIfPresent(`${dirname(path)}/sharedindex.${id}`);
  const { index, isSparse } = parseIndex(data, repository.hash, readShared);
  return isSparse ? expandSparseFolders(repository, index) : index;
}
