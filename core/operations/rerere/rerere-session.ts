import { readFileSync, type Stats } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import type { ConflictStages } from '../../format/index-file/index-entry';
import { isRegularFile } from '../../format/tree';
import { conflictImageOf, type ConflictImage } from '../../merge/conflict-id';
import { markerSizeOf, mergeContent } from '../../merge/content';
import { settingsOf } from '../../merge/options';
import { MergeSession } from '../../merge/session';
import { mapThree, type Three } from '../../merge/sides';
import { DiskView } from '../../worktree/disk-view';
import type { Worktree } from '../../worktree/worktree';
import { ResolutionCache, type Variant } from './rerere-cache';

export interface WorkingText {
  content: Buffer;
  stats: Stats;
}

/** Only a conflict between two regular files has markers to go by. */
export function isTextConflict([, ours, theirs]: ConflictStages): boolean {
  return [ours, theirs].every((file) => file && isRegularFile(file.mode));
}

/** What recording, replaying and forgetting have in common. */
export class RerereSession {
  readonly cache: ResolutionCache;
  private readonly disk: DiskView;
  private readonly myers: MergeSession;
  private readonly histogram: MergeSession;

  constructor(private readonly worktree: Worktree) {
    const { repository, programs, options } = worktree;
    const setup = { programs, throwIfCancelled: options.throwIfCancelled };
    [this.myers, this.histogram] = (['myers', 'histogram'] as const).map(
      (algorithm) => new MergeSession(repository, settingsOf(repository, { ...setup, algorithm })),
    );
    this.cache = new ResolutionCache(repository);
    this.disk = new DiskView(worktree.root);
  }

  /** Null where there is no regular file. */
  read(path: ByteString): WorkingText | null {
    const stats = this.disk.stat(path);
    return stats?.isFile() ? { stats, content: readFileSync(this.disk.locate(path)) } : null;
  }

  imageOf(path: ByteString, content: Buffer) {
    const markerSize = markerSizeOf(this.myers.attributesOf(path));
    return conflictImageOf(content, markerSize, this.worktree.repository.hash);
  }

  /** The first recorded resolution that fits, carried over to this file's surroundings. */
  findResolution(path: ByteString, image: ConflictImage) {
    for (const variant of this.cache.variantsOf(image.id)) {
      const content = this.replay(path, variant, image.content);
      if (content) return { variant, content };
    }
    return null;
  }

  /** The conflicts that stages make: as the default strategy finds them, and as the others do. */
  imagesOfStages(path: ByteString, stages: ConflictStages): ConflictImage[] {
    const { objects } = this.worktree.repository;
    const blobs = mapThree({ base: stages[0], ours: stages[1], theirs: stages[2] }, (file) =>
      file && isRegularFile(file.mode) ? objects.readBlob(file.id) : Buffer.alloc(0),
    );
    return [this.histogram, this.myers]
      .map((session) => this.imageOf(path, this.merge(path, blobs, session).content))
      .filter((image) => typeof image !== 'string');
  }

  private replay(path: ByteString, variant: Variant, ours: Buffer): Buffer | null {
    const base = this.cache.read(variant, 'preimage');
    const theirs = this.cache.read(variant, 'postimage');
    if (!base || !theirs) return null;
    const { content, clash } = this.merge(path, { base, ours, theirs }, this.myers);
    return clash ? null : content;
  }

  private merge(path: ByteString, blobs: Three<Buffer>, session: MergeSession) {
    return mergeContent(session, { path, blobs, labels: session.settings.labels });
  }
}
