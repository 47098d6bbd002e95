import type { Stats } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import { PlaitError, type ErrorCode } from '../../format/errors';
import type { IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { assertSafePath, describePaths, leadingFolders, parentOf } from '../../format/path';
import { readIndex, withIndexLock } from '../../store/index-file';
import { DiskView } from '../../worktree/disk-view';
import type { Worktree } from '../../worktree/worktree';
import { assertNoSubmodule } from './remove';

export interface Move {
  from: ByteString;
  to: ByteString;
}

interface MoveOptions {
  /** Replaces a file that is in the way. */
  force?: boolean;
  /** Leaves out the moves that cannot be made. */
  skipErrors?: boolean;
  /** Also moves what is untracked, and makes the folders that it goes to. */
  isLenient?: boolean;
  dryRun?: boolean;
}

function entriesMoved(index: Index, from: ByteString): IndexEntry[] {
  return [...index.entriesAt(from), ...index.entriesUnder(from)];
}

/** On a file system that ignores case, the new spelling of a name seems to be taken. */
function isRespelling({ from, to }: Move, source: Stats, target: Stats): boolean {
  return from !== to && from.toLowerCase() === to.toLowerCase() && source.ino === target.ino;
}

function obstacleTo(move: Move, disk: DiskView, index: Index, options: MoveOptions) {
  const { from, to } = move;
  const [source, target, entries] = [disk.stat(from), disk.stat(to), entriesMoved(index, from)];
  const mayReplace = options.force && !source?.isDirectory() && !target?.isDirectory();
  const isTaken = !!source && !!target && !mayReplace && !isRespelling(move, source, target);
  const hasPlace = options.isLenient ? disk.blockerOf(to) === null : disk.isFolder(parentOf(to));
  const obstacles: [applies: boolean, ErrorCode, string][] = [
    [!source, 'not-found', 'it does not exist'],
    [`${to}/`.startsWith(`${from}/`), 'bad-argument', 'nothing can be moved into itself'],
    [entries.length === 0 && !options.isLenient, 'not-found', 'it is not tracked'],
    [entries.some(({ stage }) => stage !== 0), 'unmerged-paths', 'it is in conflict'],
    [
      entries.some((entry) => entry.skipWorktree),
      'bad-pathspec',
      'part of it is outside the sparse checkout',
    ],
    [isTaken, 'already-exists', 'that name is taken'],
    [!hasPlace, 'not-found', 'there is no such folder to put it in'],
  ];
  return obstacles.find(([applies]) => applies);
}

function possibleMoves(worktree: Worktree, index: Index, moves: Move[], options: MoveOptions) {
  const disk = new DiskView(worktree.root);
  const [targets, sources] = [new Set<ByteString>(), new Set(moves.map(({ from }) => from))];
  return moves.filter((move) => {
    const { from, to } = move;
    for (const path of [from, to]) assertSafePath(path);
    const entries = entriesMoved(index, from);
    assertNoSubmodule(
      [...entries, ...leadingFolders(to).flatMap((up) => index.entriesAt(up))],
      'move',
    );
    for (const { path, mode } of entries) assertSafePath(to + path.slice(from.length), mode);
    const clashes = targets.has(to) || leadingFolders(from).some((up) => sources.has(up));
    const [, code, reason] = obstacleTo(move, disk, index, options) ?? [];
    if (!code && !clashes) return targets.add(to);
    if (options.skipErrors) return false;
    const message = `Cannot move ${describePaths([from])} to ${describePaths([to])}: ${reason ?? 'another of these moves overlaps it'}.`;
    throw new PlaitError(code ?? 'bad-argument', message, { paths: [from, to] });
  });
}

/** Moves files and folders along with their entries, as `git mv` does. Gives the moves made. */
export function moveFiles(worktree: Worktree, wanted: Move[], options: MoveOptions = {}): Move[] {
  return withIndexLock(worktree.repository, (write) => {
    const index = readIndex(worktree.repository);
    const moves = possibleMoves(worktree, index, wanted, options);
    if (options.dryRun) return moves;
    const made: Move[] = [];
    try {
      for (const move of moves) {
        worktree.files.move(move.from, move.to);
        made.push(move);
      }
    } finally {
      // Also after a failure, so that the index follows the files that did move.
      const gone = made.flatMap(({ from }) => entriesMoved(index, from).map(({ path }) => path));
      const arrived = made.flatMap(({ from, to }) =>
        entriesMoved(index, from).map((entry) => ({
          ...entry,
          path: to + entry.path.slice(from.length),
        })),
      );
      if (gone.length > 0) write(index.remove(gone).add(arrived));
    }
    return made;
  });
}
