import { isDeepStrictEqual } from 'node:util';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { wildmatch } from '../../format/patterns/wildmatch';
import type { ReflogEntry } from '../../format/refs/reflog';
import { isConnected } from '../../history/objects/connectivity';
import { commitTableOf } from '../../history/table/commit-table';
import { commitBehind } from '../../store/objects/commit-behind';
import { Meter, type PackJob } from '../../store/packing/job';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { configuredExpiry, expireNothing, parseExpiry, type Expiry } from './expiry';

export interface ReflogExpiry extends PackJob {
  /** `gc.reflogExpire`, or 90 days. */
  expire?: Expiry;
  /** For entries that the ref no longer leads to: `gc.reflogExpireUnreachable`, or 30 days. */
  expireUnreachable?: Expiry;
  /** Also removes entries whose history is incomplete. */
  staleFix?: boolean;
  /** Makes each entry start where the one before it ends. */
  rewrite?: boolean;
  /** Points the ref at the newest entry left. */
  updateRef?: boolean;
  dryRun?: boolean;
  onEntry?: (entry: ReflogEntry, isExpired: boolean) => void;
}

function limitFor(repository: Repository, name: ByteString, key: string, usual: string): Expiry {
  const { config } = repository;
  const pattern = config
    .subsections('gc')
    .find((it) => wildmatch(it, name) && config.entry(`gc.${it}.${key}`));
  if (pattern !== undefined) return configuredExpiry(repository, `gc.${pattern}.${key}`)!;
  // The log of the stash is the list of stashes.
  if (name === 'refs/stash') return expireNothing;
  return configuredExpiry(repository, `gc.${key}`) ?? parseExpiry(repository, usual);
}

/** Tells whether a ref leads to a commit, walking no further than it must. Any ref speaks for HEAD. */
function ancestryOf(repository: Repository, name: ByteString): (id: ObjectId) => boolean {
  const { refs } = repository;
  const table = commitTableOf(repository);
  const tips = /^(main-worktree\/|worktrees\/[^/]+\/)?HEAD$/.test(name)
    ? refs.list().map(({ id }) => id)
    : [];
  if (refs.exists(name)) tips.push(refs.resolve(name)!);
  const seen = new Set(
    tips.flatMap((id) => commitBehind(repository, id) ?? []).map((id) => table.intern(id)),
  );
  const unvisited = seen.values();
  let isSpent = false;
  return (id) => {
    const commit = commitBehind(repository, id);
    if (!commit) return true;
    const wanted = table.intern(commit);
    while (!seen.has(wanted) && !isSpent) {
      const step = unvisited.next();
      if (step.done) isSpent = true;
      else for (const parent of table.parentsOf(step.value)) seen.add(parent);
    }
    return seen.has(wanted);
  };
}

function judgeOf(repository: Repository, name: ByteString, options: ReflogExpiry) {
  const {
    expire = limitFor(repository, name, 'reflogExpire', '90 days ago'),
    expireUnreachable = limitFor(repository, name, 'reflogExpireUnreachable', '30 days ago'),
  } = options;
  let leadsTo: ((id: ObjectId) => boolean) | undefined;
  const soundness = new Map<ObjectId, boolean>();
  const isSound = (id: ObjectId) => {
    if (!soundness.has(id)) soundness.set(id, isConnected(repository, [id]));
    return soundness.get(id);
  };
  return ({ oldId, newId, who }: ReflogEntry): boolean => {
    const ids = [oldId, newId].filter((id) => id !== repository.hash.nullId);
    const time = who.time ?? 0;
    if (time < expire || (options.staleFix && !ids.every(isSound))) return true;
    return time < expireUnreachable && !ids.every((leadsTo ??= ancestryOf(repository, name)));
  };
}

/** Gives how many entries went. Each log is rewritten under its ref's lock. */
export function expireReflogs(
  repository: Repository,
  names: readonly ByteString[],
  options: ReflogExpiry = {},
): number {
  const { refs, hash } = repository;
  const meter = new Meter(options, 'Expiring reflogs', names.length);
  let count = 0;
  for (const name of names) {
    meter.step();
    const isExpired = judgeOf(repository, name, options);
    const entries = refs.reflog(name);
    const left = entries.filter((entry) => {
      const verdict = isExpired(entry);
      options.onEntry?.(entry, verdict);
      return !verdict;
    });
    count += entries.length - left.length;
    if (options.dryRun || left.length === entries.length) continue;
    const moves = options.updateRef && refs.read(name)?.target === undefined;
    updateRef(repository, {
      name,
      from: moves ? refs.resolve(name) : undefined,
      to: moves ? left.at(-1)?.newId : undefined,
      reflog() {
        const now = refs.reflog(name);
        const log = isDeepStrictEqual(now, entries) ? left : now.filter((it) => !isExpired(it));
        if (!options.rewrite) return log;
        return log.map((entry, at) => ({ ...entry, oldId: log[at - 1]?.newId ?? hash.nullId }));
      },
    });
  }
  meter.finish();
  return count;
}
