import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate as letOthersIn } from 'node:timers/promises';
import { aheadBehind } from '../../history/ancestry';
import { commitTableOf } from '../../history/table/commit-table';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';
import { listWorktrees } from '../../store/worktrees';
import type { refsCalls, RefSummary, Tracking } from '../contract/refs';
import type { Handlers } from '../handler';
import { listAgainst } from '../model/ref-changes';
import { readRefsSnapshot } from './refs-snapshot';

interface Listing {
  refs: RefSummary[];
  /** All else that a change to must be heard of. */
  rest: string;
  fingerprint: string;
}

const lastListings = new WeakMap<Repository, Listing>();

export const refsHandlers: Handlers<keyof typeof refsCalls> = {
  'refs.list'(known, { repository, cacheFolder }) {
    const table = commitTableOf(repository, cacheFolder);
    const { refs, ...others } = readRefsSnapshot(repository, table);
    // Grafts and replace refs change the graph though no listed ref has moved.
    const rest = JSON.stringify([others, [...repository.grafts], [...repository.replacements]]);
    const last = lastListings.get(repository);
    const isSame =
      last?.rest === rest &&
      last.refs.length === refs.length &&
      last.refs.every((ref, nth) => ref === refs[nth]);
    const fingerprint = isSame ? last.fingerprint : randomUUID();
    lastListings.set(repository, { refs, rest, fingerprint });
    if (fingerprint === known.fingerprint) return null;
    const theirs = last && last.fingerprint === known.fingerprint ? last.refs : [];
    return { ...others, refs: listAgainst(theirs, refs), fingerprint };
  },

  'refs.worktrees': (_, { repository }) =>
    listWorktrees(repository)
      .filter(({ isBare, path }) => !isBare && path !== '')
      .map(({ id, path, head, isCurrent, lockReason }) => ({
        ...{ path, head, isCurrent },
        name: basename(path),
        isMain: id === null,
        isMissing: !existsSync(path),
        isLocked: lockReason !== null,
      })),

  async 'refs.tracking'(_, { repository, throwIfCancelled }) {
    const { refs, config } = repository;
    const tracking: Record<string, Tracking> = {};
    for (const branch of config.subsections('branch').map((name) => `refs/heads/${name}`)) {
      const upstream = refs.exists(branch) && upstreamOf(repository, branch);
      if (!upstream) continue;
      tracking[branch] = refs.exists(upstream)
        ? aheadBehind(repository, refs.resolve(branch)!, refs.resolve(upstream)!)
        : 'gone';
      await letOthersIn();
      throwIfCancelled();
    }
    return tracking;
  },
};
