import { hasErrorCode, PlaitError, systemErrorCode, toFailure } from '../../format/errors';
import { writeObservers, type WriteObserver } from '../../store/disk/write-observer';
import type { Repository } from '../../store/repository';
import { Worktree } from '../../worktree/worktree';
import { Claim, listClaims } from './claims';
import { publishEntry, trimEntries } from './entries';
import { foldOperation, isMidway } from './fold-operation';
import { Recorder } from './recorder';
import { settle, settleAbandoned } from './settle';
import { takeBack } from './undo';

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
  /** Is told why, when the operation goes ahead unrecorded. */
  onUnkept?: (reason: string) => void;
  onWarning?: (message: string) => void;
}

/** The repository or the disk is in trouble, as opposed to Plait having a bug. */
function isSetback(error: unknown): boolean {
  const isOurs = error instanceof PlaitError && error.code !== 'cancelled';
  return isOurs || systemErrorCode(error) !== undefined;
}

/** One operation's stay in the journal. Trouble with the journal never fails it unasked. */
class Recording implements WriteObserver {
  private claim?: Claim;
  /** None once the operation goes on without undo. */
  private recorder?: Recorder;
  private hasWrittenUnkept = false;

  constructor(
    private readonly repository: Repository,
    private readonly options: JournalOptions,
    throwIfCancelled?: () => void,
  ) {
    this.tolerate(() => settleAbandoned(repository));
    try {
      this.claim = new Claim(repository);
      this.recorder = new Recorder(repository, this.claim.folder, options.title, throwIfCancelled);
    } catch (error) {
      this.claim?.remove();
      this.giveUp(error);
    }
  }

  readonly beforeRefs: Recorder['beforeRefs'] = (changes) =>
    this.record((it) => it.beforeRefs(changes));
  readonly beforeIndex: Recorder['beforeIndex'] = (next) =>
    this.record((it) => it.beforeIndex(next));
  readonly beforePlaces: Recorder['beforePlaces'] = (paths) =>
    this.record((it) => it.beforePlaces(paths));
  readonly beforeChange: Recorder['beforeChange'] = (paths, known) =>
    this.record((it) => it.beforeChange(paths, known));
  readonly afterChange: Recorder['afterChange'] = (written) => this.recorder?.afterChange(written);

  end(failure?: { error: unknown }): void {
    const { repository, options } = this;
    this.tolerate(() => {
      const id = this.publish(failure ? 'failed' : 'finished');
      if (id === null) return;
      // These are answered by asking the user and starting over, so no half may remain.
      if (hasErrorCode(failure?.error, 'untrusted', 'too-large-to-undo'))
        return takeBack(repository, id);
      if (this.recorder) {
        const mayEnd = !failure && isMidway(this.recorder.log.beginning.surroundings);
        const title = (mayEnd && foldOperation(repository, id)) || options.title;
        options.onRecorded?.({ id, title });
      }
      // A running undo may be reading what trimming would remove.
      if (!listClaims(repository).some(({ isAlive }) => isAlive)) trimEntries(repository);
    });
  }

  private publish(outcome: 'finished' | 'failed'): string | null {
    const { repository, claim, recorder } = this;
    try {
      recorder?.close();
      if (claim && recorder) return settle(repository, claim, recorder.log, outcome);
      return this.hasWrittenUnkept ? publishUnkept(repository, this.options.title) : null;
    } finally {
      claim?.release();
    }
  }

  private record(write: (recorder: Recorder) => void): void {
    try {
      if (this.recorder) return write(this.recorder);
    } catch (error) {
      this.giveUp(error);
      this.recorder?.close();
      this.recorder = undefined;
      this.claim?.remove();
    }
    this.hasWrittenUnkept = true;
  }

  /** Returns only if the operation may go on without undo. */
  private giveUp(error: unknown): void {
    if (!isSetback(error)) throw error;
    const { message } = toFailure(error);
    const reason = hasErrorCode(error, 'too-large-to-undo')
      ? message
      : `Plait cannot keep what undo would need. ${message}`;
    if (!this.options.evenIfTooLarge) throw new PlaitError('too-large-to-undo', reason);
    this.options.onUnkept?.(reason);
  }

  private tolerate(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!isSetback(error)) throw error;
      this.options.onWarning?.(
        `The list of steps to undo could not be updated. ${toFailure(error).message}`,
      );
    }
  }
}

/** Stands in the list, so that Undo does not quietly reach past it. */
function publishUnkept(repository: Repository, title: string): string {
  const claim = new Claim(repository);
  try {
    const touched = { names: [], total: 0 };
    const summary = {
      title,
      time: Math.floor(Date.now() / 1000),
      outcome: 'unkept',
      touched,
    } as const;
    return publishEntry(repository, claim.folder, summary, null);
  } finally {
    claim.remove();
  }
}

/** Runs `work`, and then `end`, once its promise has settled if it gives one. */
function andThen<T>(work: () => T, end: (failure?: { error: unknown }) => void): T {
  const fail = (error: unknown) => {
    end({ error });
    throw error;
  };
  const succeed = <Result>(result: Result) => {
    end();
    return result;
  };
  let result: T;
  try {
    result = work();
  } catch (error) {
    return fail(error);
  }
  return result instanceof Promise ? (result.then(succeed, fail) as T) : succeed(result);
}

const recordings = new WeakMap<Repository, Recording>();

/** Runs an operation, sync or async, as one step of undo. A nested call joins the outer one. */
export function journalled<T>(
  target: Worktree | Repository,
  titleOrOptions: string | JournalOptions,
  work: () => T,
): T {
  const options = typeof titleOrOptions === 'string' ? { title: titleOrOptions } : titleOrOptions;
  const [repository, worktree] =
    target instanceof Worktree ? [target.repository, target] : [target];
  const outer = recordings.get(repository);
  const recording = outer ?? new Recording(repository, options, worktree?.options.throwIfCancelled);
  recordings.set(repository, recording);
  writeObservers.set(repository, recording);
  const observer = worktree?.files.observer;
  if (worktree) {
    worktree.files.observer = {
      beforeChange(paths, known) {
        observer?.beforeChange(paths, known);
        recording.beforeChange(paths, known);
      },
      afterChange: recording.afterChange,
    };
  }
  return andThen(work, (failure) => {
    if (worktree) worktree.files.observer = observer;
    if (outer) return;
    recordings.delete(repository);
    writeObservers.delete(repository);
    recording.end(failure);
  });
}
