import type { ByteString } from '../../format/bytes';
import { hasErrorCode, toFailure, type Failure } from '../../format/errors';
import { literalPathspec } from '../../format/patterns/pathspec';
import { readIndex, updateIndex } from '../../store/index-file';
import { stagePaths } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';
import { switchTo, type Destination, type Switched, type SwitchOptions } from '../switch';
import { popStash } from './apply';
import { findStash } from './entries';
import { pushStash } from './push';

interface StashingSwitch extends Pick<SwitchOptions, 'onOutput'> {
  message: ByteString;
  /** Applies the stash after the switch, where otherwise it stays in the list. */
  carry: boolean;
}

interface StashedSwitch extends Switched {
  /** The stash is kept where carrying left conflicts, or was refused. */
  conflicts: ByteString[];
  refusal?: Failure;
}

/** Stashes the tracked changes and these paths, which count as new files and so can be merged. */
function stashWith(worktree: Worktree, obstacles: ByteString[], message: ByteString) {
  const { repository } = worktree;
  const before = readIndex(repository);
  const untracked = obstacles.filter((path) => !before.has(path));
  if (untracked.length === 0) return pushStash(worktree, { message });
  const options = { intentToAdd: true, force: true };
  updateIndex(
    repository,
    (index) => stagePaths(worktree, index, literalPathspec(untracked), options).index,
  );
  try {
    return pushStash(worktree, { message });
  } catch (error) {
    updateIndex(repository, (index) => index.remove(untracked));
    throw error;
  }
}

/** Switches, and where local changes are in the way, stashes them first. */
export function switchStashing(
  worktree: Worktree,
  destination: Destination,
  options: StashingSwitch,
): StashedSwitch {
  let obstacles: ByteString[];
  try {
    return { ...switchTo(worktree, destination, options), conflicts: [] };
  } catch (error) {
    if (!hasErrorCode(error, 'would-overwrite')) throw error;
    obstacles = error.data?.paths as ByteString[];
  }
  const stash = stashWith(worktree, obstacles, options.message);
  const pop = () =>
    stash && popStash(worktree, findStash(worktree.repository, stash.id), { index: 'if-possible' });
  let switched: Switched;
  try {
    switched = switchTo(worktree, destination, options);
  } catch (error) {
    pop();
    throw error;
  }
  try {
    return { ...switched, conflicts: options.carry ? [...(pop()?.conflicts.keys() ?? [])] : [] };
  } catch (error) {
    if (!hasErrorCode(error, 'would-overwrite')) throw error;
    return { ...switched, conflicts: [], refusal: toFailure(error) };
  }
}
