import type { ByteString } from '../format/bytes';
import { splitMessage } from '../format/commit';
import type { ObjectId } from '../format/hash';
import { abbreviator } from '../store/objects/abbreviation';
import type { Repository } from '../store/repository';
import { mergeCommits } from './commits';
import type { MemoryObjects } from './memory-objects';
import type { MergeSetup } from './options';
import type { MergeResult } from './result';

/**
 * Merges the parents of a past merge again. The diff from the result's tree to the commit's, read
 * through `setup.objects`, is what its author changed by hand.
 */
export function remerge(
  repository: Repository,
  [ours, theirs]: readonly ObjectId[],
  setup: MergeSetup & { objects: MemoryObjects },
): MergeResult {
  const abbreviate = abbreviator(repository);
  const labelOf = (id: ObjectId): ByteString =>
    `${abbreviate(id)} (${splitMessage(repository.objects.readCommit(id).message).subject})`;
  const labels = { ours: labelOf(ours), theirs: labelOf(theirs) };
  return mergeCommits(repository, ours, theirs, {
    ...setup,
    labels,
    allowUnrelatedHistories: true,
  });
}
