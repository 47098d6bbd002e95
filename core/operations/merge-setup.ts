import { MemoryObjects } from '../merge/memory-objects';
import type { MergeSetup } from '../merge/options';
import { readIndex } from '../store/index-file';
import type { Repository } from '../store/repository';
import type { Converter } from '../worktree/converter';
import { inNestedRepository } from '../worktree/nested';
import { Worktree } from '../worktree/worktree';

/** For a merge that is to be kept: drivers and filters run, as far as the worktree's policy lets them. */
export function setupForMerge(worktree: Worktree): MergeSetup {
  const { repository, programs, options } = worktree;
  return {
    programs,
    normalize: normalizer(worktree, true),
    inSubmodule: (path, work) => inNestedRepository(repository, path, work),
    throwIfCancelled: options.throwIfCancelled,
  };
}

/** For a merge that only shows what would happen. It runs nothing, and writes only to `objects`. */
export function setupForPrediction(
  repository: Repository,
  throwIfCancelled?: () => void,
): MergeSetup & { objects: MemoryObjects } {
  const objects = new MemoryObjects(repository.objects);
  if (repository.workTree === null) return { objects, throwIfCancelled };
  return {
    objects,
    normalize: normalizer(new Worktree(repository), false),
    inSubmodule: (path, work) => inNestedRepository(repository, path, work),
    throwIfCancelled,
  };
}

function normalizer(worktree: Worktree, mayRunFilters: boolean): MergeSetup['normalize'] {
  let converter: Converter | undefined;
  return (path, blob) => {
    converter ??= worktree.converter(readIndex(worktree.repository));
    if (!mayRunFilters && converter.attributes.of(path).has('filter')) return blob;
    return converter.toBlob(path, converter.toWorkingFile(path, blob), { renormalize: true });
  };
}
