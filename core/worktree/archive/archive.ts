import type { ArchiveEntry } from '../../format/archive/entry';
import { gathered, gzipBytes } from '../../format/archive/gzip';
import { tarBytes } from '../../format/archive/tar';
import { zipBytes } from '../../format/archive/zip';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Config } from '../../store/config/config';
import { archiveEntries, type ArchiveContent, type ArchiveScope } from './entries';

export interface ArchiveRequest extends Omit<ArchiveContent, 'tree' | 'commit'> {
  /** A tree, or what leads to one. */
  source: ObjectId;
  format: ByteString;
  level?: number;
  /** In place of the commit's. */
  time?: number;
  /** Added at the end. */
  extraEntries?: ArchiveEntry[];
  onEntry?: (path: ByteString) => void;
}

const gzipFormats = ['tgz', 'tar.gz'];

export function archiveFormats(config: Config, isForRemote = false): ByteString[] {
  const configured = config.subsections('tar').filter((name) => config.get(`tar.${name}.command`));
  const isOffered = (name: ByteString) =>
    !isForRemote || (config.getBoolean(`tar.${name}.remote`) ?? gzipFormats.includes(name));
  return [...new Set(['tar', ...[...gzipFormats, ...configured].filter(isOffered), 'zip'])];
}

function umaskOf(config: Config): number {
  return config.get('tar.umask') === 'user'
    ? process.umask()
    : (config.getInteger('tar.umask') ?? 2);
}

/** The whole archive, in pieces that are made as they are pulled. A bad request fails at once. */
export function archiveBytes(scope: ArchiveScope, request: ArchiveRequest): Iterable<Buffer> {
  const { objects, config, env } = scope.repository;
  const { source, format, level, extraEntries = [], onEntry } = request;
  const formats = archiveFormats(config);
  if (!formats.includes(format)) {
    const message = `There is no archive format '${toDisplayText(format)}'. Use ${formats.join(', ')}.`;
    throw new PlaitError('bad-argument', message);
  }
  const isBuiltIn =
    (config.get(`tar.${format}.command`) ?? 'git archive gzip') === 'git archive gzip';
  if (level !== undefined && (format === 'tar' || (isBuiltIn && level > 9))) {
    throw new PlaitError('bad-argument', `The format ${format} has no compression level ${level}.`);
  }
  const clock = clockOf(env);
  const peeled = objects.peel(source);
  const commit = peeled.type === 'commit' ? peeled.id : null;
  const time = request.time ?? (commit ? objects.readCommit(commit).committer.time : clock.now);
  const stamp = { commit, time: Math.max(0, time ?? 0) };
  const tracked = archiveEntries(scope, {
    ...request,
    commit,
    tree: objects.peelTo(source, 'tree'),
  });
  const entries = (function* () {
    for (const part of [tracked, extraEntries]) {
      for (const entry of part) yield (onEntry?.(entry.path), entry);
    }
  })();
  if (format === 'zip') return gathered(zipBytes(entries, stamp, clock, level));
  const tar = tarBytes(entries, stamp, umaskOf(config));
  if (format === 'tar') return gathered(tar);
  if (isBuiltIn) return gzipBytes(tar, level);
  const program = scope.programs.configured(`tar.${format}.command`)!;
  const args = level === undefined ? [] : [`-${level}`];
  const { status, stdout, stderr } = scope.programs.run(program, {
    args,
    input: Buffer.concat([...tar]),
  });
  if (status === 0) return [stdout];
  throw new PlaitError('program-failed', `${program.name} failed. ${stderr.toString().trim()}`);
}
