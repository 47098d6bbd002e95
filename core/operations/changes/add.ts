import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { Index } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { isRegularFile, Mode } from '../../format/tree';
import { readIndex, withIndexLock } from '../../store/index-file';
import { stagePaths, type StageOptions, type StageResult } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';

interface AddOptions extends StageOptions {
  /** Sets or clears the executable bit in the index, whatever the files have. */
  executable?: boolean;
}

export interface AddResult extends StageResult {
  /** Repositories that were staged as a commit id, with none of their files. */
  embedded: ByteString[];
  /** Added and removed paths together, the tracked ones first. */
  changed: ByteString[];
}

function withModes(index: Index, pathspec: Pathspec, executable?: boolean): Index {
  if (executable === undefined || pathspec.isEmpty) return index;
  const mode = executable ? Mode.executable : Mode.file;
  const entries = index.matching(pathspec).filter((it) => isRegularFile(it.mode) && it.stage === 0);
  return index.add(entries.map((entry) => ({ ...entry, mode })));
}

/** Stages what a pathspec matches, as `git add` does. */
export function addFiles(worktree: Worktree, pathspec: Pathspec, options: AddOptions): AddResult {
  return withIndexLock(worktree.repository, (write) => {
    const before = readIndex(worktree.repository);
    const result = stagePaths(worktree, before, pathspec, options);
    if (result.unmatched.length > 0) {
      const paths = result.unmatched.map(({ original }) => original);
      throw new PlaitError('not-found', `No file matches ${describePaths(paths)}.`, { paths });
    }
    const index = withModes(result.index, pathspec, options.executable);
    if (!options.dryRun && index !== before) write(index);
    const embedded = result.added.filter(
      (path) => index.get(path)?.mode === Mode.submodule && !before.has(path),
    );
    const tracked = [...result.added.filter((path) => before.has(path)), ...result.removed].sort();
    const changed = tracked.concat(result.added.filter((path) => !before.has(path)));
    return { ...result, index, embedded, changed };
  });
}
