import { existsSync } from 'node:fs';
import { PlaitError } from '../../format/errors';
import type { PackJob } from '../../store/packing/job';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import { openRepository, type Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import { assertNoOperation } from '../in-progress';
import { readEntries } from '../journal/entries';
import { forgetEntries } from '../journal/undo';
import { collecting } from '../maintenance/collection';
import { forgetUnreachable } from '../maintenance/optimise';
import { findHoldings, possibleHolders, type Holdings } from './holders';
import { readPurged, writePurged } from './purge-record';

export interface PurgeState extends Omit<Holdings, 'leadsToPurged'> {
  /** How many objects filters have taken out, and how many of them can still be read. */
  purgedCount: number;
  presentCount: number;
  /** In the journals of all worktrees. */
  undoStepCount: number;
}

function inEachWorktree<T>(repository: Repository, work: (opened: Repository) => T): T[] {
  const { configOverrides } = repository;
  return listWorktrees(repository).map(({ isCurrent, path, gitDir }) => {
    if (isCurrent) return work(repository);
    const env = { ...repository.env, GIT_DIR: gitDir, GIT_WORK_TREE: undefined };
    const opened = openRepository(path && existsSync(path) ? path : gitDir, {
      env,
      configOverrides,
    });
    try {
      return work(opened);
    } finally {
      opened.close();
    }
  });
}

function survey(view: StoredView, job?: PackJob) {
  const purged = readPurged(view);
  const present = purged.filter((id) => view.objects.hasSinceRefresh(id));
  const none: Holdings = { holders: [], backups: [], reflogs: [], leadsToPurged: () => false };
  const holdings = present.length > 0 ? findHoldings(view, present, job) : none;
  const holders = [...holdings.holders, ...possibleHolders(view)];
  return {
    ...holdings,
    holders,
    present,
    purgedCount: purged.length,
    presentCount: present.length,
  };
}

function countSteps(repository: Repository): number {
  return inEachWorktree(repository, readEntries).flat().length;
}

/** What still holds the objects that filters took out. Changes nothing. */
export function surveyPurge(repository: Repository, job?: PackJob): PurgeState {
  const found = withStoredView(repository, {}, (view) => survey(view, job));
  return { ...found, undoStepCount: countSteps(repository) };
}

/** Checked first, so that undo is not given up for a clean-up that then refuses. */
function assertCanForget(repository: Repository): void {
  assertNoOperation(repository, 'forget data', { except: [] });
  if (!repository.config.getBoolean('extensions.preciousObjects')) return;
  const message = 'This repository allows no object to be deleted (extensions.preciousObjects).';
  throw new PlaitError('unsupported-repository', message);
}

/**
 * Gives up the undo journals, and the backups and reflog entries that lead to purged objects, then
 * deletes every unreachable object. Gives what a new look at the disk finds. Never under the journal.
 */
export function forgetPurged(repository: Repository, job?: PackJob): PurgeState {
  assertCanForget(repository);
  // A collection that would refuse, for a damaged ref or another at work, does so here already.
  collecting(repository, job ?? {}, ({ view }) => {
    const { backups, reflogs, leadsToPurged, purgedCount } = survey(view, job);
    if (purgedCount === 0)
      throw new PlaitError('nothing-to-do', 'No filter has left anything to forget.');
    const gone = new Set(backups.map(({ name }) => name));
    const updates: RefUpdate[] = [
      ...backups.map(({ name, id }) => ({ name, from: id, to: null, noDeref: true })),
      ...reflogs
        .filter(({ name }) => !gone.has(name))
        .map(({ name }) => ({
          name,
          reflog: () => repository.refs.reflog(name).filter((entry) => !leadsToPurged(entry)),
        })),
    ];
    job?.throwIfCancelled?.();
    inEachWorktree(repository, (opened) => forgetEntries(opened));
    updateRefs(repository, updates);
  });
  forgetUnreachable(repository, [], job);
  repository.refresh();
  const after = withStoredView(repository, {}, (view) => survey(view, job));
  writePurged(repository, after.present);
  return { ...after, undoStepCount: countSteps(repository) };
}
