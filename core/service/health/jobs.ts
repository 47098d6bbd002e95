import { join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { decodeCommitText } from '../../format/text/text';
import { findLostTips } from '../../operations/health/lost-commits';
import {
  repairFromClone,
  repairFromRemote,
  repairFromWorkingFiles,
} from '../../operations/health/repair';
import { salvage } from '../../operations/health/salvage';
import { countObjects, weighHistory } from '../../operations/health/sizes';
import { journalFolderOf } from '../../operations/journal/claims';
import { expireAll, expireNothing } from '../../operations/maintenance/expiry';
import { needsOptimising, optimise } from '../../operations/maintenance/optimise';
import { listFolder } from '../../store/disk/files';
import { statsOf, takeInventory } from '../../store/objects/inventory';
import type { PackJob } from '../../store/packing/job';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import { localPathOf } from '../../transport/client/connect';
import type { Progress } from '../contract/call';
import type { healthJobs } from '../contract/health';
import type { CallContext, Handlers } from '../handler';
import { jobOf } from '../operations/pack-job';
import { reading } from '../operations/scope';
import { transferring } from '../remotes/transferring';
import { healthReportOf } from './report';

const heaviestFiles = 40;

function viewing<T>(
  context: CallContext<Progress>,
  work: (view: StoredView, job: PackJob) => T,
): T {
  return withStoredView(context.repository, {}, (view) => work(view, jobOf(context)));
}

function sizeOfFolder(folder: string): number {
  return listFolder(folder).reduce((sum, entry) => {
    const path = join(folder, toDisplayText(entry.name));
    return sum + (entry.isDirectory() ? sizeOfFolder(path) : (statsOf(path)?.size ?? 0));
  }, 0);
}

export const handlers: Handlers<keyof typeof healthJobs> = {
  'health.check': (_, context) => viewing(context, healthReportOf),

  'health.storage'(_, { repository }) {
    const inventory = takeInventory(repository);
    return {
      ...countObjects(inventory),
      undoBytes: sizeOfFolder(journalFolderOf(repository)),
      needsOptimising: needsOptimising(repository, inventory),
    };
  },

  'health.gracePeriod': (_, { repository }) => repository.config.get('gc.pruneExpire') ?? null,

  'health.weigh': (_, context) =>
    viewing(context, (view, job) => weighHistory(view, heaviestFiles, job)),

  'health.optimise': ({ prune, recompresses, window, depth }, context) =>
    optimise(context.repository, {
      ...{ ...jobOf(context), window, depth, aggressive: recompresses, changedPaths: true },
      expiry: { usual: undefined, now: expireAll, never: expireNothing }[prune],
      expiresReflogs: prune !== 'never',
    }),

  'health.salvage': (_, context) => salvage(context.repository, jobOf(context)),

  'health.repairFromFiles': (input, context) =>
    reading(input, context, ({ worktree }) => repairFromWorkingFiles(worktree, input.blobs)),

  'health.repairFromClone'({ folder, ids }, context) {
    const { repository } = context;
    return repairFromClone(repository, localPathOf(repository, folder), ids, jobOf(context));
  },

  'health.repairFromRemote': (input, context) =>
    transferring(input, context, (scope) => repairFromRemote(scope, input.remote, input.ids)),

  'recovery.lost': (_, context) =>
    viewing(context, findLostTips).map(({ id, commit, isStash, branch }) => ({
      ...{ id, isStash, branch, action: null, isGone: false },
      time: commit.committer.time ?? 0,
      title: decodeCommitText(splitMessage(commit.message).subject, commit),
    })),
};
