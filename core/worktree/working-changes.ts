import type { Stats } from 'node:fs';
import { absentVersion, changeBetween, type FileChange } from '../diff/change';
import type { ByteString } from '../format/bytes';
import {
  hasErrorCode,
  PlaitError,
  systemErrorCode,
  toFailure,
  type Failure,
} from '../format/errors';
import { stagesOf, type ConflictStages, type IndexEntry } from '../format/index-file/index-entry';
import { describePaths } from '../format/path';
import { everyPath, type Pathspec } from '../format/patterns/pathspec';
import { isRegularFile, Mode } from '../format/tree';
import type { FileFacts } from '../store/disk/stat-data';
import { readIndex } from '../store/index-file';
import type { Repository } from '../store/repository';
import { Inspector } from './inspector';
import { inNestedRepository } from './nested';
import { diffTreeToIndex, versionOf } from './staged-changes';
import { StatSweep } from './stat-sweep';
import {
  submoduleIgnoreSettings,
  type SubmoduleIgnore,
  type SubmoduleState,
} from './submodule-state';
import { findUntracked } from './untracked';
import { withWorktree } from './worktree';

export interface WorkingChangeOptions {
  pathspec?: Pathspec;
  /** Outranks the settings. */
  ignoreSubmodules?: SubmoduleIgnore;
  /** Applies where the settings say nothing; `none` by default. */
  ignoreSubmodulesByDefault?: SubmoduleIgnore;
  /** Takes a new size for a change, as `git status` does, though conversion might undo it. */
  sizeDecides?: boolean;
}

export interface Conflict {
  path: ByteString;
  stages: ConflictStages;
  /** Of the working file. */
  mode: number;
}

export interface WorkingChanges {
  /** From the index to the files. Files are not hashed, so their ids are all zeros. */
  unstaged: FileChange[];
  conflicts: Conflict[];
  /** For each submodule among `unstaged`. */
  submodules: Map<ByteString, SubmoduleState>;
  /** Files that may have changed, but could not be read or filtered to find out. */
  unjudged: { path: ByteString; reason: Failure }[];
}

/** Compares the index with the working tree. Runs no program unless the repository is trusted. */
export function findWorkingChanges(inspector: Inspector, options: WorkingChangeOptions = {}) {
  return new WorkingScan(inspector, options).run();
}

export function assertAllJudged(unjudged: WorkingChanges['unjudged']): void {
  if (unjudged.length === 0) return;
  const { code, message, data } = unjudged[0].reason;
  throw new PlaitError(code, message, data);
}

export function headTreeOf({ refs, objects }: Repository) {
  const { id } = refs.head();
  return id === null ? null : objects.peelTo(id, 'tree');
}

/** Making one starts the look at a large tree in the background, so do other work before `run`. */
export class WorkingScan {
  private readonly found: WorkingChanges = {
    unstaged: [],
    conflicts: [],
    submodules: new Map(),
    unjudged: [],
  };
  private readonly entries: readonly IndexEntry[];
  private readonly sweep: StatSweep | null;
  private ignoreSettings?: ReturnType<typeof submoduleIgnoreSettings>;

  constructor(
    private readonly inspector: Inspector,
    private readonly options: WorkingChangeOptions,
    begun?: StatSweep,
  ) {
    this.entries = inspector.index.matching(options.pathspec ?? everyPath);
    this.sweep = begun ?? StatSweep.start(inspector.disk.root, this.entries);
  }

  run(): WorkingChanges {
    const { inspector, entries, sweep, found } = this;
    for (let at = 0; at < entries.length; at++) {
      if (at % 1024 === 0) inspector.worktree.options.throwIfCancelled?.();
      const entry = entries[at];
      const facts = sweep?.factsAt(at);
      try {
        if (entry.stage === 0) this.compare(entry, facts);
        else if (found.conflicts.at(-1)?.path !== entry.path) this.addConflict(entry);
      } catch (error) {
        const isExplained = error instanceof PlaitError || systemErrorCode(error) !== undefined;
        if (!isExplained || hasErrorCode(error, 'cancelled', 'bad-config')) throw error;
        found.unjudged.push({ path: entry.path, reason: toFailure(error) });
      }
    }
    return found;
  }

  private addConflict(entry: IndexEntry): void {
    const { inspector } = this;
    const { path } = entry;
    const mode = inspector.modeOf(
      path,
      inspector.disk.stat(path),
      inspector.index.ours(path) ?? entry,
    );
    this.found.conflicts.push({ path, stages: stagesOf(inspector.index.entriesAt(path)), mode });
  }

  private compare(entry: IndexEntry, swept?: FileFacts | null): void {
    const { inspector } = this;
    if (entry.assumeUnchanged || inspector.isSkipped(entry)) return;
    const { path } = entry;
    if (swept && inspector.looksUnchanged(entry, swept) && inspector.disk.isReachable(path)) return;
    const stats = inspector.disk.stat(path);
    const mode = inspector.modeOf(path, stats, entry);
    if (stats && mode === entry.mode && !entry.intentToAdd) {
      if (mode === Mode.submodule) return this.compareSubmodule(entry);
      if (inspector.isVouchedFor(entry, stats) || this.hasSameContent(entry, stats)) return;
    }
    const absent = absentVersion(entry);
    const before = entry.intentToAdd && mode !== Mode.absent ? absent : versionOf(entry);
    const after = mode === Mode.absent ? absent : { ...absent, mode, inWorkTree: true };
    this.found.unstaged.push(changeBetween(before, after));
  }

  private hasSameContent(entry: IndexEntry, stats: Stats): boolean {
    const { inspector } = this;
    const { path, stat } = entry;
    if (this.options.sizeDecides && stat.size !== 0 && stat.size !== (stats.size | 0)) return false;
    const needsProgram = isRegularFile(entry.mode) && inspector.converter.runsFilter(path);
    if (needsProgram && !inspector.worktree.programs.isTrusted) {
      throw new PlaitError(
        'untrusted',
        `Only a filter can tell whether ${describePaths([path])} has changed. Trust the repository to run it.`,
      );
    }
    return inspector.matches(entry, stats);
  }

  private compareSubmodule(entry: IndexEntry): void {
    const { repository, worktree } = this.inspector;
    const { ignoreSubmodules, ignoreSubmodulesByDefault = 'none' } = this.options;
    this.ignoreSettings ??= submoduleIgnoreSettings(repository);
    const ignore = ignoreSubmodules ?? this.ignoreSettings(entry.path) ?? ignoreSubmodulesByDefault;
    if (ignore === 'all') return;
    const state = inNestedRepository(repository, entry.path, (nested) => ({
      head: nested.refs.resolve('HEAD') ?? entry.id,
      ...(ignore === 'dirty'
        ? { hasChanges: false, hasUntracked: false }
        : withWorktree(nested, worktree.options, (inner) =>
            dirtOf(new Inspector(inner, readIndex(nested)), ignore),
          )),
    }));
    if (!state || (state.head === entry.id && !state.hasChanges && !state.hasUntracked)) return;
    const before = versionOf(entry);
    const isDirty = state.hasChanges || state.hasUntracked;
    const after = { ...before, id: state.head, isDirty, inWorkTree: state.head !== entry.id };
    this.found.submodules.set(entry.path, state);
    this.found.unstaged.push({ status: 'M', before, after });
  }
}

/** Untracked files in a submodule's own submodules count as untracked, not as changes. */
function dirtOf(inspector: Inspector, ignore: SubmoduleIgnore) {
  const { repository, index } = inspector;
  const { unstaged, submodules, unjudged } = findWorkingChanges(inspector, {
    ignoreSubmodulesByDefault: ignore,
  });
  const isChange = ({ before, after }: FileChange) =>
    before.id !== after.id || (submodules.get(after.path)?.hasChanges ?? true);
  const staged = diffTreeToIndex(repository.objects, headTreeOf(repository), index);
  const hasChanges = staged.length > 0 || unstaged.some(isChange);
  if (!hasChanges) assertAllJudged(unjudged);
  return {
    hasChanges,
    hasUntracked:
      ignore === 'none' &&
      ([...submodules.values()].some((state) => state.hasUntracked) ||
        findUntracked(inspector, { collapseFolders: true }).untracked.length > 0),
  };
}
