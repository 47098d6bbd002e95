import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, type PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import type { CacheTree } from '../../format/index-file/cache-tree';
import { parseIndex } from '../../format/index-file/index-parse';
import type { ObjectType } from '../../format/object';
import { Mode, objectTypeOfMode } from '../../format/tree';
import { listFolder, readFileIfPresent } from '../../store/disk/files';
import { readText } from '../../store/disk/text-files';
import { indexPathOf } from '../../store/index-file';
import { isSharedRefName } from '../../store/refs/ref-names';
import { RefStore } from '../../store/refs/ref-store';
import { brokenRefError, isBrokenRefError } from '../../store/refs/storage';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';

/** Something outside the object store that names an object. */
export interface Root {
  id: ObjectId;
  kind: 'ref' | 'index' | 'reflog';
  /** Of the ref or the log, or the path in the index. */
  name: ByteString;
  type?: ObjectType;
}

interface Roots {
  roots: Root[];
  /** Broken refs and indexes. Nobody can say what those hold. */
  faults: PlaitError[];
}

/** Each worktree's refs, with the prefix by which this one names those that are its alone. */
function worktreeRefs(repository: Repository) {
  const { commonDir, hash, refFormat } = repository;
  return listWorktrees(repository).map(({ gitDir, headName, isCurrent }) => ({
    gitDir,
    prefix: headName.replace(/HEAD$/, ''),
    refs: new RefStore({ gitDir, commonDir, hash, refFormat }, () => repository.objects),
    owns: (name: ByteString) => isCurrent || !isSharedRefName(name),
  }));
}

/** The logs of every worktree, by the names that they have from this one. */
export function allReflogNames(repository: Repository): ByteString[] {
  return worktreeRefs(repository).flatMap(({ prefix, refs, owns }) =>
    refs
      .reflogNames()
      .filter(owns)
      .map((name) => prefix + name),
  );
}

/** What refs and indexes name, in every worktree. */
export function readRoots(repository: Repository): Roots {
  const found: Roots = { roots: [], faults: [] };
  const guarded = (read: () => void) => {
    try {
      read();
    } catch (error) {
      if (!hasErrorCode(error, 'corrupt-refs', 'corrupt-index')) throw error;
      found.faults.push(error);
    }
  };
  const worktrees = worktreeRefs(repository);
  // Work moves from an index to a ref, so in this order a commit made meanwhile hides nothing.
  for (const { gitDir, prefix } of worktrees) {
    const paths = new Set([`${gitDir}/index`, ...(prefix ? [] : [indexPathOf(repository)])]);
    for (const path of paths) guarded(() => addIndex(repository, gitDir, path, found.roots));
  }
  for (const { prefix, refs, owns } of worktrees) {
    const add = (name: ByteString, id: ObjectId | null | undefined) => {
      if (id) found.roots.push({ id, kind: 'ref', name: prefix + name });
    };
    guarded(() => add('HEAD', refs.read('HEAD')?.id));
    guarded(() => {
      const stored = refs.listStored();
      for (const { name, value } of stored.refs) if (owns(name)) add(name, value.id);
      for (const { name, reason } of stored.broken) {
        if (owns(name)) found.faults.push(brokenRefError({ name: prefix + name, reason }));
      }
    });
  }
  return found;
}

export function reflogRoots(repository: Repository): Root[] {
  const { refs, hash } = repository;
  return allReflogNames(repository).flatMap((name) => {
    const ids = new Set(refs.reflog(name).flatMap(({ oldId, newId }) => [oldId, newId]));
    ids.delete(hash.nullId);
    return [...ids].map((id): Root => ({ id, kind: 'reflog', name }));
  });
}

/** Parsed here because `readIndex` replaces the trees of a sparse index with their files. */
function addIndex(
  { hash, objects }: Repository,
  gitDir: string,
  path: string,
  roots: Root[],
): void {
  const data = readFileIfPresent(path);
  if (!data) return;
  const { index } = parseIndex(data, hash, (id) =>
    readFileIfPresent(`${gitDir}/sharedindex.${id}`),
  );
  const add = (name: ByteString, { id, mode }: { id: ObjectId; mode: number }) => {
    if (mode !== Mode.submodule)
      roots.push({ id, kind: 'index', name, type: objectTypeOfMode(mode) });
  };
  for (const entry of index.entries) {
    // Such an entry names the empty blob, whether or not that was ever written.
    if (!entry.intentToAdd || objects.hasSinceRefresh(entry.id)) add(entry.path, entry);
  }
  for (const [name, stages] of index.details.resolveUndo) {
    for (const stage of stages) if (stage) add(name, stage);
  }
  const { cacheTree } = index.details;
  const folders: [ByteString, CacheTree][] = cacheTree ? [['', cacheTree]] : [];
  for (const [name, { id, children }] of folders) {
    if (id) add(name, { id, mode: Mode.tree });
    for (const [child, tree] of children) folders.push([`${name}${child}/`, tree]);
  }
}

const stateRefs = [
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'REBASE_HEAD',
  'MERGE_AUTOSTASH',
  'AUTO_MERGE',
  'BISECT_HEAD',
  'NOTES_MERGE_PARTIAL',
];
const stateFolders = ['rebase-merge', 'rebase-apply', 'sequencer'];

const filesIn = (folder: string, pattern = /./) =>
  listFolder(folder)
    .filter(({ name }) => pattern.test(name))
    .map(({ name }) => join(folder, toDisplayText(name)));

function idsWrittenIn({ hash, objects }: Repository, path: string): ObjectId[] {
  const text = readText(path) ?? '';
  const full = text.match(new RegExp(`\\b[0-9a-f]{${hash.hexLength}}\\b`, 'g')) ?? [];
  const steps = /(todo|done)$/.test(path)
    ? text.matchAll(/^\s*\w+ +(?:-[cC] +)?([0-9a-f]{4,})\b/gm)
    : [];
  return [...full, ...[...steps].flatMap(([, prefix]) => objects.findByPrefix(prefix))];
}

/**
 * What operations in progress, replace refs and grafts speak of. Git holds none of it, and some of
 * it may be no object at all.
 */
export function mentionedIds(repository: Repository): ObjectId[] {
  const { hash, commonDir, env } = repository;
  const base = env.GIT_REPLACE_REF_BASE ?? 'refs/replace/';
  const replaced = repository.refs.listStored(base).refs.map(({ name }) => name.slice(base.length));
  const inProgress = worktreeRefs(repository).flatMap(({ gitDir, refs }) => {
    const files = [
      ...filesIn(gitDir, /^(MERGE_HEAD|BISECT_\w+)$/),
      ...stateFolders.flatMap((folder) => filesIn(join(gitDir, folder))),
    ];
    const idOf = (name: ByteString) => {
      try {
        return refs.read(name)?.id ?? [];
      } catch (error) {
        if (isBrokenRefError(error)) return [];
        throw error;
      }
    };
    return [...stateRefs.flatMap(idOf), ...files.flatMap((path) => idsWrittenIn(repository, path))];
  });
  return [
    ...replaced.filter((id) => isObjectId(id, hash)),
    ...idsWrittenIn(repository, join(commonDir, 'info', 'grafts')),
    ...inProgress,
  ];
}

/** The journal copies only what nothing else held at the time, and counts on the rest being here. */
export function idsUndoMayNeed(repository: Repository): ObjectId[] {
  return listWorktrees(repository)
    .flatMap(({ gitDir }) => filesIn(join(gitDir, 'plait-undo')))
    .flatMap((step) => filesIn(step, /^(changes|intents)$/))
    .flatMap((path) => idsWrittenIn(repository, path));
}
