import { toDisplayText, type ByteString } from '../../format/bytes';
import { shortId, type ObjectId } from '../../format/hash';
import { parseReflog, type ReflogEntry } from '../../format/refs/reflog';
import { plainRefName } from '../../store/refs/ref-names';
import type { Head } from '../../store/refs/ref-store';
import type { RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import { isIncidental, type Change, type State, type Step } from './changes';
import { idInRefState, parseRefState, readRefState, readSurroundings } from './git-states';
import type { KeptData } from './kept-data';

const shown = (name: ByteString) => toDisplayText(plainRefName(name));

function whatBecameOf(name: ByteString, state: State): string {
  if (name === 'refs/stash') return 'The list of stashes has changed.';
  const value = parseRefState(state);
  if (value === null) return `${shown(name)} has been deleted.`;
  return `${shown(name)} is now ${typeof value === 'string' ? `at ${shortId(value)}` : `on ${shown(value.target)}`}.`;
}

/** The part of a step that lies in refs and their logs. */
export class RefReplay {
  readonly obstacles: string[] = [];
  /** Those not yet made. */
  readonly changes: Change[] = [];
  private readonly all: Map<ByteString, Change>;
  private readonly logs: Change[];

  constructor(
    private readonly repository: Repository,
    private readonly step: Step,
    private readonly kept: KeptData,
  ) {
    this.logs = step.changes.filter(([area]) => area === 'log');
    this.all = new Map(step.changes.filter(([area]) => area === 'ref').map((it) => [it[1], it]));
    for (const change of this.all.values()) {
      const [area, name, before, after] = change;
      const state = readRefState(repository, name);
      if (state === before) this.changes.push(change);
      else if (state !== after && !isIncidental(area, name))
        this.obstacles.push(whatBecameOf(name, state));
    }
    this.checkSurroundings();
    this.checkOtherWorktrees();
  }

  /** What the refs are to reach. */
  get neededIds(): ObjectId[] {
    return this.changes.flatMap(
      ([area, name, , after]) => (!isIncidental(area, name) && idInRefState(after)) || [],
    );
  }

  /** The ids of log entries that are to go. */
  get unloggedIds(): ObjectId[] {
    return this.logs.flatMap(([, name, , after]) => {
      const staying = new Set(this.entriesOf(after).map(({ newId }) => newId));
      return this.repository.refs
        .reflog(name)
        .map(({ newId }) => newId)
        .filter((id) => !staying.has(id));
    });
  }

  /** For once the objects are back. */
  updates(message: ByteString): RefUpdate[] {
    const updates = new Map<ByteString, RefUpdate>();
    for (const [area, name, before, after] of this.changes) {
      if (isIncidental(area, name) && !this.isPresent(idInRefState(after))) continue;
      updates.set(name, {
        name,
        from: parseRefState(before),
        to: parseRefState(after),
        noDeref: true,
        message,
      });
    }
    for (const log of this.logs) {
      const name = log[1];
      const update = updates.get(name) ?? { name };
      const exists =
        update.to === undefined ? readRefState(this.repository, name) !== null : update.to !== null;
      if (exists) updates.set(name, { ...update, reflog: () => this.restoredLog(log) });
    }
    return [...updates.values()];
  }

  /** The recorded log, less what has been pruned, and then any entries made since the step. */
  private restoredLog([, name, before, after]: Change): ReflogEntry[] | null {
    // Dropping a stash rewrites the old id of the next, so that is no part of an entry's identity.
    const keyOf = ({ newId, who, message }: ReflogEntry) => `${newId} ${who.time} ${message}`;
    const known = new Set([before, after].flatMap((state) => this.entriesOf(state).map(keyOf)));
    const later = this.repository.refs.reflog(name).filter((entry) => !known.has(keyOf(entry)));
    if (after === null && later.length === 0) return null;
    const { nullId } = this.repository.hash;
    const restored = this.entriesOf(after)
      .filter(({ newId }) => this.isPresent(newId))
      .map((entry) => (this.isPresent(entry.oldId) ? entry : { ...entry, oldId: nullId }));
    return [...restored, ...later];
  }

  private isPresent(id: ObjectId | null): boolean {
    return id === null || id === this.repository.hash.nullId || this.repository.objects.has(id);
  }

  private entriesOf(state: State): ReflogEntry[] {
    return state === null
      ? []
      : parseReflog(this.kept.read(state).toString('latin1'), this.repository.hash);
  }

  private movesHead(): boolean {
    const { before, after } = this.step;
    return ['HEAD', before.head.branch, after.head.branch].some(
      (name) => name !== null && this.all.has(name),
    );
  }

  /** The index and files of a step that moves HEAD fit only the commits that it moved between. */
  private checkSurroundings(): void {
    if (!this.movesHead() || this.obstacles.length > 0) return;
    const sides = [this.step.before, this.step.after];
    const now = readSurroundings(this.repository);
    if (!sides.some(({ head }) => head.branch === now.head.branch)) {
      this.obstacles.push(whatBecameOf('HEAD', readRefState(this.repository, 'HEAD')));
    }
    for (const { head } of sides) this.checkUnmoved(head);
    for (const kind of now.inProgress) {
      const isKnown =
        kind === 'bisect' || sides.some(({ inProgress }) => inProgress.includes(kind));
      if (!isKnown)
        this.obstacles.push(
          `${kind === 'am' ? 'An import of patches' : `A ${kind}`} is now in progress.`,
        );
    }
  }

  private checkUnmoved({ branch, id }: Head): void {
    if (branch === null || this.all.has(branch)) return;
    const state = readRefState(this.repository, branch);
    const isSymbolic = state !== null && idInRefState(state) === null;
    if (state !== id && !isSymbolic) this.obstacles.push(whatBecameOf(branch, state));
  }

  /** A branch must not move under files that were checked out from it, nor be checked out twice. */
  private checkOtherWorktrees(): void {
    const { repository, step } = this;
    const touched = this.changes
      .map(([, name]) => name)
      .filter((name) => name.startsWith('refs/heads/'));
    const { branch } = step.after.head;
    if (branch && this.changes.some(([, name]) => name === 'HEAD')) touched.push(branch);
    if (touched.length === 0) return;
    const names = new Set(touched);
    for (const worktree of listWorktrees(repository)) {
      const name = worktree.head.branch;
      if (name === null || !names.has(name)) continue;
      const wasSo = [step.before, step.after].some(
        ({ checkouts }) => checkouts[worktree.headName] === name,
      );
      if (!wasSo) this.obstacles.push(`${shown(name)} is now checked out in ${worktree.path}.`);
    }
  }
}
