import { z } from 'zod';
import type { Salvaged } from '../../operations/health/salvage';
import type { countObjects, FileWeight, weighHistory } from '../../operations/health/sizes';
import type { Optimised } from '../../operations/maintenance/optimise';
import { call } from './call';
import type { HistoryPage } from './history';
import type { CommitBrief } from './lineage';
import { withTrust, writeCall } from './operations';
import type { Transferred, TransferUpdate } from './remotes';
import { byteString, folder, nothing, objectId } from './values';

export type { FileWeight };

/** An object that something needs, and that cannot be read. */
export interface LostObject {
  id: string;
  type: 'commit' | 'tree' | 'blob' | 'tag' | null;
  /** Otherwise it is absent. */
  isCorrupt: boolean;
  /** Byte strings. The top folder is the empty path. */
  paths: string[];
  /** The newest few of those that it affects. */
  commits: CommitBrief[];
  commitCount: number;
  /** What names it directly, in words. */
  holders: string[];
}

export interface HealthReport {
  objectCount: number;
  /** The first of `lostIds`, traced. */
  lost: LostObject[];
  lostIds: string[];
  damagedFiles: { name: string; problem: string; isOwn: boolean }[];
  /** About refs, indexes and the commit-graph, as sentences. */
  faults: string[];
  /** The first few objects that depart from their format. */
  flaws: { id: string; type: string; reason: string }[];
  flawCount: number;
  unreachableCount: number;
  /** The first few objects that nothing at all names. */
  dangling: { id: string; type: string }[];
  danglingCount: number;
}

export interface Storage extends ReturnType<typeof countObjects> {
  undoBytes: number;
  needsOptimising: boolean;
}

export type Weights = ReturnType<typeof weighHistory>;

/** Somewhere that work can be brought back from: an entry of a reflog, or a lost commit. */
export interface Landmark {
  id: string;
  time: number;
  /** What happened, or the commit's subject. */
  title: string;
  /** Such as `reset`; for a lost commit, null. */
  action: string | null;
  isStash: boolean;
  /** The branch that a lost commit was on, if that is known. A byte string. */
  branch: string | null;
  /** Its commit has been pruned. */
  isGone: boolean;
}

export interface RecoveryGraph {
  page: HistoryPage;
  /** The commits in it that no branch, tag or HEAD leads to. */
  lostIds: string[];
}

const ids = z.array(objectId);
const count = z.int().min(1).max(4095).optional();

/** A repair gives the ids that it brought back. None of these is a step of undo. */
export const healthJobs = {
  'health.check': call('job', nothing).returns<HealthReport>(),
  'health.storage': call('job', nothing).returns<Storage>(),
  /** `gc.pruneExpire`, as it is written. */
  'health.gracePeriod': call('detail', nothing).returns<string | null>(),
  'health.weigh': call('job', nothing).returns<Weights>(),
  'health.optimise': call(
    'job',
    z.object({
      /** How old an unreachable object must be to be deleted. */
      prune: z.enum(['usual', 'now', 'never']),
      recompresses: z.boolean(),
      window: count,
      depth: count,
    }),
  ).returns<Optimised>(),
  'health.salvage': call('job', nothing).returns<Salvaged>(),
  'health.repairFromFiles': call(
    'job',
    withTrust({ blobs: z.array(z.object({ id: objectId, paths: z.array(byteString) })) }),
  ).returns<string[]>(),
  'health.repairFromClone': call('job', z.object({ folder, ids })).returns<string[]>(),
  'health.repairFromRemote': call('network', withTrust({ remote: byteString, ids })).returns<
    Transferred<string[]>,
    TransferUpdate
  >(),
  'recovery.lost': call('job', nothing).returns<Landmark[]>(),
};

export const recoveryCalls = {
  /** The full names of the refs that have logs. */
  'recovery.logs': call('history', nothing).returns<string[]>(),
  /** Newest first. */
  'recovery.log': call('history', z.object({ ref: byteString })).returns<Landmark[]>(),
  /** A time as people say it, such as `yesterday`, in seconds. */
  'recovery.moment': call('history', z.object({ text: z.string() })).returns<number>(),
  /** These commits, all that is lost beneath them, and where that joins the rest of history. */
  'recovery.graph': call('history', z.object({ ids })).returns<RecoveryGraph>(),
  'recovery.restoreStash': writeCall({ id: objectId }).returns(),
};
