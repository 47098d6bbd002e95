import { hasErrorCode, PlaitError } from '../../format/errors';
import { hashObject } from '../../format/object';
import { MemoryObjects } from '../../merge/memory-objects';
import { readIndex } from '../../store/index-file';
import type { PackJob } from '../../store/packing/job';
import { PackBuilder } from '../../store/packing/pack-builder';
import type { Repository } from '../../store/repository';
import { assertNoObstacles, type Obstacle } from '../../worktree/checkout-planner';
import { planSwitch } from '../../worktree/checkout-plans';
import type { Worktree } from '../../worktree/worktree';
import { assertNoOperation } from '../in-progress';
import { checkMoves, land } from './landing';
import { recordPurged } from './purge-record';
import { originalsFolder, updatesFor } from './ref-moves';
import { Rewrite, type FilterRequest } from './rewrite';

interface FilterOptions extends FilterRequest {
  keepsOriginals?: boolean;
  /** Removed files stay in the working tree, untracked. Not with a subfolder. */
  keepsFiles?: boolean;
  /** The fingerprint of the preview that the user agreed to. */
  previewed?: string;
}

/** `worktree` is taken only where there is one. */
interface FilterScope {
  repository: Repository;
  readonly worktree: Worktree;
}

function lookAhead(scope: FilterScope, options: FilterOptions, rewrite: Rewrite) {
  const { repository } = scope;
  const change = checkMoves(repository, rewrite.moves, rewrite.treeOf);
  const keepsFiles = !!options.keepsFiles && !rewrite.subfolder;
  let obstacles: readonly Obstacle[] = [];
  if (change && !keepsFiles) {
    const objects = new MemoryObjects(repository.objects);
    rewrite.copyTreeInto(objects, change.from);
    ({ obstacles } = planSwitch(scope.worktree, readIndex(repository), { ...change, objects }));
  }
  return { change, keepsFiles, obstacles };
}

const assertIdle = (repository: Repository) =>
  assertNoOperation(repository, 'filter history', { except: [] });

/** Works out the very ids that `filterHistory` would give, and writes nothing. */
export function previewFilter(scope: FilterScope, options: FilterOptions, job?: PackJob) {
  const { repository } = scope;
  assertIdle(repository);
  const rewrite = new Rewrite(
    repository,
    options,
    { write: (type, data) => hashObject(type, data, repository.hash) },
    job,
  );
  try {
    return { rewrite, obstacles: lookAhead(scope, options, rewrite).obstacles };
  } catch (error) {
    // Judging a file may need the repository's own filter. The run itself asks for trust.
    if (!hasErrorCode(error, 'untrusted')) throw error;
    return { rewrite, obstacles: [] };
  }
}

/** Stores the new objects as one pack, then moves all refs or none. */
export function filterHistory(scope: FilterScope, options: FilterOptions, job?: PackJob): Rewrite {
  const { repository } = scope;
  assertIdle(repository);
  const pack = new PackBuilder(repository);
  try {
    const rewrite = new Rewrite(repository, options, pack, job);
    if (options.previewed !== undefined && options.previewed !== rewrite.fingerprint) {
      const message =
        'A branch or tag has moved since the preview, so nothing was changed. Check the new preview first.';
      throw new PlaitError('changed-meanwhile', message);
    }
    if (rewrite.moves.length === 0)
      throw new PlaitError('nothing-to-do', 'These filters change no commit.');
    const { change, keepsFiles, obstacles } = lookAhead(scope, options, rewrite);
    assertNoObstacles(obstacles);
    job?.onProgress?.({ label: 'Moving branches and tags', done: 0 });
    job?.throwIfCancelled?.();
    pack.save();
    const originals = options.keepsOriginals ? originalsFolder : null;
    land(
      repository,
      scope,
      updatesFor(rewrite.moves, originals, 'filter: rewrite'),
      change,
      keepsFiles,
    );
    recordPurged(repository, rewrite.purged);
    return rewrite;
  } finally {
    pack.close();
  }
}
