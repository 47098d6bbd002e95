import type { ByteString } from '../../format/bytes';
import { toFailure } from '../../format/errors';
import type { Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import type { ConflictImage } from '../../merge/conflict-id';
import { readIndex, updateIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { stampOf } from '../../worktree/files';
import { Inspector } from '../../worktree/inspector';
import { entryFromFile } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';
import { ResolutionCache } from './rerere-cache';
import { dropPending, readPending, updatePending, type Pending } from './rerere-pending';
import { isTextConflict, RerereSession, type WorkingText } from './rerere-session';

export interface RerereResult {
  /** Files that now hold an earlier resolution. The user should review them. */
  replayed: ByteString[];
  /** Whether those were staged too. */
  isStaged: boolean;
  /** Files whose resolution was learnt. */
  recorded: ByteString[];
  /** Conflicts whose resolution will be learnt by a later run. */
  watched: ByteString[];
  /** Files whose markers do not pair up, which rerere leaves alone. */
  unreadable: ByteString[];
}

/**
 * Learns the resolutions made since the last run, and replays known ones. Call it after leaving
 * conflicts, without holding the index's lock. Does nothing if rerere is off.
 */
export function runRerere(
  worktree: Worktree,
  options: { autoUpdate?: boolean } = {},
): RerereResult {
  const { repository } = worktree;
  const isStaged = options.autoUpdate ?? repository.config.getBoolean('rerere.autoUpdate') ?? false;
  const result: RerereResult = {
    replayed: [],
    isStaged,
    recorded: [],
    watched: [],
    unreadable: [],
  };
  if (!new ResolutionCache(repository).isEnabled) return result;
  const session = new RerereSession(worktree);
  updatePending(repository, (pending) => {
    const conflicts = [...readIndex(repository).conflicts()];
    const open = new Set(conflicts.filter(([, it]) => isTextConflict(it)).map(([path]) => path));
    for (const path of [...new Set([...open, ...pending.keys()])].sort()) {
      const file = session.read(path);
      if (!file) continue;
      const image = session.imageOf(path, file.content);
      const variant = pending.get(path);
      if (image === 'broken') {
        result.unreadable.push(path);
      } else if (image !== 'no-conflicts') {
        if (!open.has(path)) continue;
        const isReplayed = replayOrWatch(worktree, session, pending, { path, file, image });
        result[isReplayed ? 'replayed' : 'watched'].push(path);
      } else if (variant) {
        session.cache.write(variant, 'postimage', file.content);
        pending.delete(path);
        result.recorded.push(path);
      }
    }
  });
  if (isStaged && result.replayed.length > 0) stage(worktree, result.replayed);
  return result;
}

/** True if a resolution was written into the file. */
function replayOrWatch(
  { files }: Worktree,
  session: RerereSession,
  pending: Pending,
  { path, file, image }: { path: ByteString; file: WorkingText; image: ConflictImage },
): boolean {
  const { cache } = session;
  // The file may have been edited since it was last seen, so that record starts afresh.
  const earlier = pending.get(path);
  if (earlier && !cache.read(earlier, 'postimage')) cache.remove(earlier);
  pending.delete(path);
  const found = session.findResolution(path, image);
  if (!found) {
    const variant = cache.unusedVariant(image.id);
    cache.write(variant, 'preimage', image.content);
    pending.set(path, variant);
    return false;
  }
  const permissions = file.stats.mode & 0o777;
  const write = { path, mode: Mode.file, permissions, content: () => found.content };
  files.apply({ writes: [write], seen: new Map([[path, stampOf(file.stats)]]) });
  cache.markUsed(found.variant);
  return true;
}

function stage(worktree: Worktree, paths: ByteString[]): void {
  updateIndex(worktree.repository, (index) => {
    const inspector = new Inspector(worktree, index);
    return index.add(paths.flatMap((path) => entryFromFile(inspector, path) ?? []));
  });
}

/** For after a commit, which stands whatever happens here: a failure is only a warning. */
export function learnResolutions(worktree: Worktree): void {
  try {
    if (watchedPaths(worktree.repository).length > 0) runRerere(worktree);
  } catch (error) {
    const { message } = toFailure(error);
    worktree.options.onWarning?.(`The resolutions were not recorded for reuse. ${message}`);
  }
}

/** A run in Git's words. */
export function rerereMessages(result: RerereResult): ByteString[] {
  const verb = result.isStaged ? 'Staged' : 'Resolved';
  return [
    ...result.recorded.map((path) => `Recorded resolution for '${path}'.`),
    ...result.watched.map((path) => `Recorded preimage for '${path}'`),
    ...result.replayed.map((path) => `${verb} '${path}' using previous resolution.`),
  ];
}

/**
 * Forgets how the conflicts at these paths, staged or not, were resolved, so that the next run
 * learns anew. The working files stay as they are. `unknown` are those with nothing to forget.
 */
export function forgetResolutions(worktree: Worktree, pathspec: Pathspec) {
  const { repository } = worktree;
  const result = { forgotten: [] as ByteString[], unknown: [] as ByteString[] };
  if (!new ResolutionCache(repository).isEnabled) return result;
  const session = new RerereSession(worktree);
  updatePending(repository, (pending) => {
    const index = readIndex(repository);
    for (const [path, stages] of new Map([...index.details.resolveUndo, ...index.conflicts()])) {
      if (!pathspec.matches(path) || !isTextConflict(stages)) continue;
      const [known] = session.imagesOfStages(path, stages).flatMap((image) => {
        const found = session.findResolution(path, image);
        return found ? [{ image, variant: found.variant }] : [];
      });
      result[known ? 'forgotten' : 'unknown'].push(path);
      if (!known) continue;
      session.cache.remove(known.variant, ['postimage']);
      session.cache.write(known.variant, 'preimage', known.image.content);
      pending.set(path, known.variant);
    }
  });
  return result;
}

/** For an abort or a skip: stops waiting for the resolutions of the present conflicts. */
export function clearRerere(repository: Repository): void {
  const cache = new ResolutionCache(repository);
  if (!cache.isEnabled) return;
  dropPending(repository, (variant) => {
    if (!cache.read(variant, 'postimage')) cache.remove(variant);
  });
}

/** The paths whose resolution will be recorded. */
export function watchedPaths(repository: Repository): ByteString[] {
  return new ResolutionCache(repository).isEnabled ? [...readPending(repository).keys()] : [];
}

/** The conflicts that rerere has not resolved, with those that it cannot. */
export function remainingPaths(repository: Repository): ByteString[] {
  if (!new ResolutionCache(repository).isEnabled) return [];
  const pending = readPending(repository);
  return [...readIndex(repository).conflicts()]
    .filter(([path, stages]) => pending.has(path) || !isTextConflict(stages))
    .map(([path]) => path);
}

/** For each watched path, the conflict as it was recorded and the file as it is now. */
export function resolutionsSoFar(worktree: Worktree) {
  const session = new RerereSession(worktree);
  if (!session.cache.isEnabled) return [];
  return [...readPending(worktree.repository)].map(([path, variant]) => ({
    path,
    before: session.cache.read(variant, 'preimage') ?? Buffer.alloc(0),
    after: session.read(path)?.content ?? Buffer.alloc(0),
  }));
}

export function pruneResolutions(repository: Repository): void {
  const cache = new ResolutionCache(repository);
  if (cache.isEnabled) cache.prune();
}
