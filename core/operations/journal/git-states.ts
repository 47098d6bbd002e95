import { toBuffer, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { conflictEntries, indexEntry, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import type { RefValue } from '../../format/refs/ref-value';
import { formatReflogEntry } from '../../format/refs/reflog';
import { nativePath, readFileIfPresent } from '../../store/disk/files';
import type { RefState } from '../../store/refs/ref-transaction';
import { isBrokenRefError } from '../../store/refs/storage';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import { operationsInProgress } from '../in-progress';
import type { Change, State, Surroundings } from './changes';
import { gitDirPrefixOf } from './file-states';

const symbolicMark = 'ref: ';

export function formatRefState(value: RefValue | null): State {
  return value && (value.id ?? symbolicMark + value.target);
}

export function parseRefState(state: State): RefState {
  return state?.startsWith(symbolicMark) ? { target: state.slice(symbolicMark.length) } : state;
}

export function idInRefState(state: State): ObjectId | null {
  return state?.startsWith(symbolicMark) ? null : state;
}

function unlessBroken<T>(read: () => T): T | null {
  try {
    return read();
  } catch (error) {
    if (isBrokenRefError(error)) return null;
    throw error;
  }
}

/** A broken ref holds nothing to bring back, so it counts as absent. */
export function readRefState({ refs }: Repository, name: ByteString): State {
  return formatRefState(unlessBroken(() => refs.read(name)));
}

export function readLogBytes({ refs }: Repository, name: ByteString): Buffer | null {
  return refs.hasReflog(name) ? toBuffer(refs.reflog(name).map(formatReflogEntry).join('')) : null;
}

/** From the shared Git folder. */
export function configFilesOf(repository: Repository): ByteString[] {
  return ['config', `${gitDirPrefixOf(repository)}config.worktree`];
}

export function readConfigBytes({ commonDir }: Repository, name: ByteString): Buffer | null {
  return readFileIfPresent(nativePath(commonDir, name));
}

export function readSurroundings(repository: Repository): Surroundings {
  const { refs } = repository;
  return {
    head: unlessBroken(() => refs.head()) ?? { branch: refs.currentBranch(), id: null },
    inProgress: operationsInProgress(repository).map(({ kind }) => kind),
    checkouts: Object.fromEntries(
      listWorktrees(repository).map((it) => [it.headName, it.head.branch]),
    ),
  };
}

const flagsOf = (entry: IndexEntry) =>
  +entry.assumeUnchanged | (+entry.skipWorktree << 1) | (+entry.intentToAdd << 2);

/** Stat data is left out, so that a refresh of the index is no change. */
function formatIndexState(entries: readonly IndexEntry[]): State {
  const lines = entries.map((it) => `${it.mode.toString(8)} ${it.id} ${it.stage} ${flagsOf(it)}`);
  return lines.join() || null;
}

export function parseIndexState(path: ByteString, state: State): IndexEntry[] {
  return (state?.split(',') ?? []).map((line) => {
    const [mode, id, stage, flags] = line.split(' ');
    return {
      ...indexEntry(path, { mode: parseInt(mode, 8), id }, Number(stage)),
      assumeUnchanged: (+flags & 1) !== 0,
      skipWorktree: (+flags & 2) !== 0,
      intentToAdd: (+flags & 4) !== 0,
    };
  });
}

export function indexStateOf(index: Index, area: 'index' | 'resolved', path: ByteString): State {
  if (area === 'index') return formatIndexState(index.entriesAt(path));
  return formatIndexState(conflictEntries(path, index.details.resolveUndo.get(path) ?? []));
}

function isSameEntry(a: IndexEntry, b: IndexEntry): boolean {
  return a.id === b.id && a.mode === b.mode && flagsOf(a) === flagsOf(b);
}

function differingPaths(before: readonly IndexEntry[], after: readonly IndexEntry[]) {
  const paths = new Set<ByteString>();
  let [left, right] = [0, 0];
  while (left < before.length && right < after.length) {
    // Nearly all are the very same object, and looking into each would cost a cache miss.
    if (before[left] === after[right]) {
      left++;
      right++;
      continue;
    }
    const [a, b] = [before[left], after[right]];
    const isPaired = a.path === b.path && a.stage === b.stage;
    if (isPaired && !isSameEntry(a, b)) paths.add(a.path);
    if (isPaired) [left, right] = [left + 1, right + 1];
    else if (a.path < b.path || (a.path === b.path && a.stage < b.stage))
      paths.add(before[left++].path);
    else paths.add(after[right++].path);
  }
  for (const { path } of [...before.slice(left), ...after.slice(right)]) paths.add(path);
  return paths;
}

export function diffIndexes(before: Index, after: Index): Change[] {
  const changesIn = (area: 'index' | 'resolved', paths: Iterable<ByteString>) =>
    Array.from(paths, (path): Change => [
      area,
      path,
      indexStateOf(before, area, path),
      indexStateOf(after, area, path),
    ]);
  const resolved = [before, after].flatMap(({ details }) => [...details.resolveUndo.keys()]);
  return [
    ...changesIn('index', differingPaths(before.entries, after.entries)),
    ...changesIn('resolved', new Set(resolved)).filter(([, , was, is]) => was !== is),
  ];
}
