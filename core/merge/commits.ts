import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { mergeBases } from '../history/ancestry';
import { abbreviator } from '../store/objects/abbreviation';
import type { Repository } from '../store/repository';
import { settingsOf, type MergeOptions, type MergeSettings } from './options';
import type { MergeResult } from './result';
import { MergeSession } from './session';
import { runMerge } from './trees';

export interface CommitMergeOptions extends MergeOptions {
  /** Newest first. Found from history by default. */
  bases?: ObjectId[];
  allowUnrelatedHistories?: boolean;
}

const virtualLabels = { ours: 'Temporary merge branch 1', theirs: 'Temporary merge branch 2' };

/** Merges two commits over their common ancestor, or over a merge of them if there are several. */
export function mergeCommits(
  repository: Repository,
  ours: ObjectId,
  theirs: ObjectId,
  options: CommitMergeOptions = {},
): MergeResult {
  const bases = basesFor(repository, [ours], theirs, options);
  const labels = { base: labelOfBases(repository, bases), ...options.labels };
  const settings = settingsOf(repository, { ...options, labels });
  return runMerge(new MergeSession(repository, settings), {
    base: commonTree(repository, settings, bases, 1),
    ours: settings.objects.peelTo(ours, 'tree'),
    theirs: settings.objects.peelTo(theirs, 'tree'),
  });
}

/** The common ancestors of `theirs` and a merge of `ours`. Refuses where there are none. */
export function basesFor(
  repository: Repository,
  ours: ObjectId[],
  theirs: ObjectId,
  options: CommitMergeOptions,
): ObjectId[] {
  const bases =
    options.bases ??
    (ours.length === 1
      ? mergeBases(repository, ours[0], [theirs])
      : mergeBases(repository, theirs, ours));
  if (bases.length > 0 || options.allowUnrelatedHistories) return bases;
  const wayOut =
    repository.shallow.size > 0
      ? 'This is a shallow clone: fetch more of its history.'
      : 'Allow unrelated histories to merge them all the same.';
  throw new PlaitError('not-found', `These histories have no commit in common. ${wayOut}`, {
    unrelatedHistories: true,
  });
}

function labelOfBases(repository: Repository, bases: ObjectId[]): ByteString {
  if (bases.length === 1) return abbreviator(repository)(bases[0]);
  return bases.length === 0 ? 'empty tree' : 'merged common ancestors';
}

/** Merges the bases one by one, oldest first. Conflicts stay in the tree, as markers. */
function commonTree(
  repository: Repository,
  settings: MergeSettings,
  bases: ObjectId[],
  depth: number,
): ObjectId {
  const { objects } = settings;
  if (bases.length === 0) return objects.hash.emptyTree;
  const [oldest, ...others] = [...bases].reverse();
  const merged = [oldest];
  let tree = objects.peelTo(oldest, 'tree');
  for (const next of others) {
    const inner = basesFor(repository, merged, next, { allowUnrelatedHistories: true });
    const labels = { base: labelOfBases(repository, inner), ...virtualLabels };
    tree = runMerge(new MergeSession(repository, { ...settings, labels }, depth), {
      base: commonTree(repository, settings, inner, depth + 1),
      ours: tree,
      theirs: objects.peelTo(next, 'tree'),
    }).tree;
    merged.push(next);
  }
  return tree;
}
