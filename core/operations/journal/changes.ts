import type { ByteString } from '../../format/bytes';
import type { Head } from '../../store/refs/ref-store';
import type { OperationKind } from '../in-progress';

/** Files lie under the working tree, the shared Git folder, or a folder named in full after `at:`. */
export type FileArea = 'work' | 'git' | `at:${string}`;

/** `log` is a whole reflog, and `resolved` the stages that the index remembers of a conflict. */
export type Area = 'ref' | 'log' | 'index' | 'resolved' | 'config' | FileArea;

/** Text that is equal exactly when the things are, as each area spells it. Null is absent. */
export type State = string | null;

/** One thing that an operation changed. */
export type Change = readonly [area: Area, name: ByteString, before: State, after: State];

/** What files and index were changed against, though the operation may have left it alone. */
export interface Surroundings {
  head: Head;
  inProgress: OperationKind[];
  /** The branch of each worktree, by the name of its HEAD. */
  checkouts: Record<ByteString, ByteString | null>;
}

export interface Step {
  /** Tells the journal that recorded it from a copy of that journal. */
  origin: string;
  before: Surroundings;
  after: Surroundings;
  changes: Change[];
}

export function isFileArea(area: Area): area is FileArea {
  return area === 'work' || area === 'git' || area.startsWith('at:');
}

export function reversed(step: Step): Step {
  const changes = step.changes.map(([area, name, before, after]): Change => [
    area,
    name,
    after,
    before,
  ]);
  return { ...step, before: step.after, after: step.before, changes };
}

const incidentalFile =
  /^(worktrees\/[^/]+\/)?(ORIG_HEAD|AUTO_MERGE|FETCH_HEAD|COMMIT_EDITMSG|logs\/.*)$/s;

/** Notes that Git overwrites in passing. They are nobody's work, so they never stop an undo. */
export function isIncidental(area: Area, name: ByteString): boolean {
  return (area === 'git' || area === 'ref') && incidentalFile.test(name);
}
