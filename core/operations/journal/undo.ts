import { PlaitError } from '../../format/errors';
import type { Repository } from '../../store/repository';
import { reversed } from './changes';
import { Claim, listClaims } from './claims';
import {
  entryFolderOf,
  markEntry,
  readEntries,
  readStep,
  removeEntry,
  stepLimitOf,
  type Entry,
} from './entries';
import { withKeptData } from './kept-data';
import { replay } from './replay';
import { settleAbandoned } from './settle';

interface UndoOptions {
  /** By default the newest step that stands or, for redo, the one undone last. */
  id?: string;
  /** Go ahead with no way back where that would otherwise throw `too-large-to-undo`. */
  evenIfTooLarge?: boolean;
  throwIfCancelled?: () => void;
}

/** Newest first, with any operation that was killed among them. */
export function listEntries(repository: Repository): Entry[] {
  settleAbandoned(repository);
  return readEntries(repository);
}

export function nextToUndo(entries: readonly Entry[]): Entry | undefined {
  return entries.find(({ undoneOrder }) => undoneOrder === null);
}

export function nextToRedo(entries: readonly Entry[]): Entry | undefined {
  const undone = entries.filter(({ undoneOrder }) => undoneOrder !== null);
  return undone.sort((a, b) => b.undoneOrder! - a.undoneOrder!)[0];
}

/** Puts back all that a step changed, or throws `changed-meanwhile` with nothing changed. */
export function undo(repository: Repository, options: UndoOptions = {}): Entry {
  return alone(repository, (claim) => turn(repository, claim, 'undo', options));
}

export function redo(repository: Repository, options: UndoOptions = {}): Entry {
  return alone(repository, (claim) => turn(repository, claim, 'redo', options));
}

/** Deletes steps and all that they kept, for good: every step, unless `ids` are given. */
export function forgetEntries(repository: Repository, ids?: readonly string[]): void {
  alone(repository, () => {
    for (const { id } of readEntries(repository))
      if (ids?.includes(id) ?? true) removeEntry(repository, id);
  });
}

/** Each of two rivals claims before it looks, so they never both go on. */
function alone<T>(repository: Repository, work: (claim: Claim) => T): T {
  settleAbandoned(repository);
  const claim = new Claim(repository);
  try {
    if (listClaims(repository).some(({ folder, isAlive }) => isAlive && folder !== claim.folder)) {
      const message = 'Another Plait is changing this worktree. Try again when it has finished.';
      throw new PlaitError('locked', message);
    }
    return work(claim);
  } finally {
    claim.remove();
  }
}

function choose(entries: readonly Entry[], verb: 'undo' | 'redo', id?: string): Entry {
  const next = verb === 'undo' ? nextToUndo : nextToRedo;
  const entry = next(entries.filter((it) => id === undefined || it.id === id));
  if (!entry) {
    const message =
      id === undefined
        ? `There is nothing to ${verb}.`
        : `That step is no longer there to ${verb}.`;
    throw new PlaitError('nothing-to-do', message);
  }
  if (entry.problem === null) return entry;
  throw new PlaitError('not-found', `Plait cannot ${verb} “${entry.title}”. ${entry.problem}`);
}

function turn(
  repository: Repository,
  claim: Claim,
  verb: 'undo' | 'redo',
  options: UndoOptions,
): Entry {
  const { throwIfCancelled } = options;
  const entries = readEntries(repository);
  const entry = choose(entries, verb, options.id);
  const step = readStep(repository, entry.id);
  const restoreMoreObjects = () => {
    for (const { id } of entries.filter((other) => other !== entry && other.problem === null)) {
      withKeptData(repository, entryFolderOf(repository, id), (kept) =>
        kept.restoreObjects(throwIfCancelled),
      );
    }
  };
  withKeptData(repository, entryFolderOf(repository, entry.id), (kept) =>
    replay(repository, verb === 'undo' ? reversed(step) : step, {
      verb,
      title: entry.title,
      kept,
      draftFolder: claim.folder,
      limit: options.evenIfTooLarge ? null : stepLimitOf(repository),
      restoreMoreObjects,
      throwIfCancelled,
    }),
  );
  markEntry(
    repository,
    entry,
    verb === 'undo' ? (nextToRedo(entries)?.undoneOrder ?? 0) + 1 : null,
  );
  return entry;
}

/** Leaves no trace of a step that has only just been made, whatever else is running. */
export function takeBack(repository: Repository, id: string): void {
  const claim = new Claim(repository);
  try {
    turn(repository, claim, 'undo', { id, evenIfTooLarge: true });
    removeEntry(repository, id);
  } finally {
    claim.remove();
  }
}
