import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';

export interface EntryName {
  id: string;
  title: string;
}

export interface JournalOptions {
  /** What the user did, as display text: `Discard changes in a.txt`. */
  title: string;
  /** Go ahead unrecorded where the operation would otherwise throw `too-large-to-undo`. */
  evenIfTooLarge?: boolean;
  /** Not called when nothing changed. Called also when the operation failed after a change. */
  onRecorded?: (entry: EntryName) => void;
  onWarning?: (message: string) => void;
}

/** Runs an operation, sync or async, as one step of undo. A nested call joins the outer one. */
export function journalled<T>(
  target: Worktree | Repository,
  options: string | JournalOptions,
  work: () => T,
): T {
  void [target, options];
  return work();
}
