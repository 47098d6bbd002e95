import type { FileChange } from '../diff/change';
import { detectRenames, type RenameOptions } from '../diff/renames';
import { hasErrorCode } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { Index } from '../format/index-file/index-state';
import { isRegularFile, Mode } from '../format/tree';
import type { Config } from '../store/config/config';
import { readIndex } from '../store/index-file';
import { Inspector } from './inspector';
import { diffTreeToIndex } from './staged-changes';
import { StatSweep } from './stat-sweep';
import { findUntracked, type UntrackedOptions, type UntrackedPaths } from './untracked';
import {
  headTreeOf,
  WorkingScan,
  type WorkingChangeOptions,
  type WorkingChanges,
} from './working-changes';
import { withWorkingId, workingReader } from './working-diff';
import type { Worktree } from './worktree';

export interface StatusOptions extends WorkingChangeOptions {
  /** `normal`, the default, gives a folder in which nothing is tracked as one path. */
  untracked?: 'no' | 'normal' | 'all';
  ignored?: UntrackedOptions['ignored'];
  /** As configured by default. Only paths within the pathspec are paired. */
  renames?: RenameOptions | false;
  /** In place of the repository's index. */
  index?: Index;
  /** In place of HEAD's tree, as for an amend; null is the empty tree. */
  tree?: ObjectId | null;
}

export interface Status extends WorkingChanges, UntrackedPaths {
  /** From HEAD to the index, without the conflicted paths. */
  staged: FileChange[];
}

export function statusRenameOptions(config: Config): RenameOptions | false {
  const [own, general] = ['status', 'diff'].map((section) => ({
    setting: config.getBooleanOr(`${section}.renames`, 'copies', 'copy'),
    limit: config.getInteger(`${section}.renameLimit`),
  }));
  const setting = own.setting ?? general.setting ?? true;
  const limit = own.limit ?? general.limit;
  return setting && { find: setting === true ? 'renames' : 'copies', limit };
}

/** Writes nothing. Its cost follows the pathspec, so checking one saved file is cheap. */
export function readStatus(worktree: Worktree, options: StatusOptions = {}): Status {
  const { repository } = worktree;
  const { pathspec, untracked = 'normal', ignored, ignoreSubmodules } = options;
  const isWhole = !options.index && (pathspec?.isEmpty ?? true);
  const { index, sweep } = isWhole
    ? StatSweep.withIndex(repository, worktree.root)
    : { index: options.index ?? readIndex(repository) };
  const { tree = headTreeOf(repository) } = options;
  const inspector = new Inspector(worktree, index);
  const ignoreSubmodulesByDefault = untracked === 'no' ? 'untracked' : 'none';
  const scan = new WorkingScan(inspector, { ignoreSubmodulesByDefault, ...options }, sweep);
  const isShown = ({ status, before, after }: FileChange) =>
    status !== 'U' &&
    !(ignoreSubmodules === 'all' && [before.mode, after.mode].includes(Mode.submodule));
  const staged = diffTreeToIndex(repository.objects, tree, index, pathspec).filter(isShown);
  const others =
    untracked === 'no'
      ? { untracked: [], ignored: [] }
      : findUntracked(inspector, { pathspec, ignored, collapseFolders: untracked === 'normal' });
  const status = { ...scan.run(), ...others, staged };
  const renames = options.renames ?? statusRenameOptions(repository.config);
  return renames ? withRenames(inspector, status, renames) : status;
}

function withRenames(inspector: Inspector, status: Status, options: RenameOptions): Status {
  const { throwIfCancelled } = inspector.worktree.options;
  const pair = (changes: FileChange[]) => {
    try {
      return detectRenames(changes, workingReader(inspector), { throwIfCancelled, ...options })
        .changes;
    } catch (error) {
      // A partial clone may lack the blobs to compare, and the changes are true without renames.
      if (hasErrorCode(error, 'missing-object')) return changes;
      throw error;
    }
  };
  // A path intended to be added can be the new name of a deleted one.
  const added = status.unstaged.filter((change) => change.status === 'A');
  const needsProgram = ({ after }: FileChange) =>
    isRegularFile(after.mode) && inspector.converter.runsFilter(after.path);
  const mayPair =
    added.length > 0 &&
    added.length < status.unstaged.length &&
    (inspector.worktree.programs.isTrusted || !added.some(needsProgram));
  const hashed = (change: FileChange) =>
    change.status === 'A' ? withWorkingId(inspector, change) : change;
  const unstaged = mayPair ? pair(status.unstaged.map(hashed)) : status.unstaged;
  return { ...status, staged: pair(status.staged), unstaged };
}
