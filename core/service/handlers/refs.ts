import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate as letOthersIn } from 'node:timers/promises';
import { aheadBehind } from '../../history/ancestry';
import { commitTableOf } from '../../history/commit-table';
import { upstreamOf } from '../../store/upstream';
import { listWorktrees } from '../../store/worktrees';
import type { refsCalls, Tracking } from '../contract/refs';
import type { Handlers } from '../handler';
import { readRefsSnapshot } from '../history/refs-snapshot';

export const refsHandlers: Handlers<keyof typeof refsCalls> = {
  'refs.list'(known, { repository, cacheFolder }) {
    const snapshot = readRefsSnapshot(repository, commitTableOf(repository, cacheFolder));
    // Grafts and replace refs change the graph though no listed ref has moved.
    const state = JSON.stringify([snapshot, [...repository.grafts], [...repository.replacements]]);
    const fingerprint = createHash('sha1').update(state).digest('hex');
    return fingerprint === known.fingerprint ? null : { ...snapshot, fingerprint };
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
