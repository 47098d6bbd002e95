import { toByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Index } from '../../format/index-file/index-state';
import { describePaths, isSafePath } from '../../format/path';
import { nativePath } from '../../store/disk/files';
import { lstatIfPresent } from '../../store/disk/stat-data';
import { readIndex, withIndexLock } from '../../store/index-file';
import { RefTransaction } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { isFileArea, type Change, type Step } from './changes';
import { originOf } from './claims';
import { uncommittedFilesOf } from './earlier-files';
import { FileRestorer } from './file-restorer';
import { parseFileState } from './file-states';
import { configFilesOf, readSurroundings } from './git-states';
import { idsHeldByRefs, objectsBeyond, withoutReplacements } from './history-objects';
import { Keeper } from './keeper';
import type { KeptData } from './kept-data';
import { ConfigReplay } from './replay-config';
import { FileReplay } from './replay-files';
import { IndexReplay } from './replay-index';
import { RefReplay } from './replay-refs';

interface ReplayOptions {
  verb: 'undo' | 'redo';
  title: string;
  kept: KeptData;
  draftFolder: string;
  /** How much may be kept for the way back; null keeps nothing. */
  limit: number | null;
  /** Brings back the objects that other steps have kept. */
  restoreMoreObjects: () => void;
  throwIfCancelled?: () => void;
}

const maxObstaclesShown = 100;

/**
 * Takes each thing in a step from its `before` to its `after`, or refuses with nothing changed.
 * What is there already is passed over, so a replay that was killed can simply be run again.
 */
export function replay(repository: Repository, step: Step, options: ReplayOptions): void {
  checkOrigin(repository, step);
  const run = (index: Index, writeIndex?: (index: Index) => void) => {
    const configs: ConfigReplay[] = [];
    try {
      for (const change of step.changes) {
        if (change[0] === 'config')
          configs.push(new ConfigReplay(repository, change, options.kept));
      }
      new Replay(repository, step, options, index, configs).run(writeIndex);
    } finally {
      for (const config of configs) config.release();
      if (configs.length > 0) repository.reloadConfig();
    }
  };
  if (!step.changes.some(([area]) => area === 'index' || area === 'resolved'))
    return run(Index.empty);
  withIndexLock(repository, (write) => run(readIndex(repository), write));
}

/** A journal that came inside a copy or a download may not write beyond the repository. */
function checkOrigin(repository: Repository, { origin, changes }: Step): void {
  const isLink = (path: string | Buffer) => lstatIfPresent(path)?.isSymbolicLink();
  const staysInside = ([area, name]: Change) =>
    area === 'config'
      ? configFilesOf(repository).includes(name) && !isLink(nativePath(repository.commonDir, name))
      : !area.startsWith('at:') && isSafePath(name);
  if (origin === originOf(repository) || changes.every(staysInside)) return;
  throw new PlaitError(
    'unsafe-path',
    'This step changed files outside the working tree, and was recorded in another copy of this repository. Undo it there.',
  );
}

class Replay {
  private readonly refs: RefReplay;
  private readonly index: IndexReplay;
  private readonly files: FileReplay[];

  constructor(
    private readonly repository: Repository,
    private readonly step: Step,
    private readonly options: ReplayOptions,
    index: Index,
    private readonly configs: ConfigReplay[],
  ) {
    const { kept, throwIfCancelled } = options;
    const areas = [...new Set(step.changes.map(([area]) => area))].filter(isFileArea);
    // State files last, as in the operations themselves: a merge is under way once its files are.
    areas.sort((a, b) => +(a === 'git') - +(b === 'git'));
    this.refs = new RefReplay(repository, step, kept);
    this.index = new IndexReplay(index, step.changes);
    this.files = areas.map(
      (area) => new FileReplay(repository, area, step.changes, kept, throwIfCancelled),
    );
  }

  run(writeIndex?: (index: Index) => void): void {
    const { repository, options } = this;
    this.refuseIfAny(
      [this.refs, this.index, ...this.files, ...this.configs].flatMap((it) => it.obstacles),
    );
    this.restoreObjects();
    const restorers = this.files.map(
      ({ area, changes }) => new FileRestorer(repository, area, changes, options),
    );
    this.keepWayBack();
    const transaction = new RefTransaction(
      repository,
      this.refs.updates(toByteString(`${options.verb}: ${options.title}`)),
    );
    try {
      for (const restorer of restorers) restorer.commit();
      const working = restorers[this.files.findIndex(({ area }) => area === 'work')] as
        FileRestorer | undefined;
      if (this.index.changes.length > 0)
        writeIndex?.(this.index.result((path, id) => working?.statOf(path, id)));
      transaction.commit();
    } finally {
      transaction.abort();
    }
    for (const config of this.configs) config.commit();
  }

  private refuseIfAny(found: string[]): void {
    const obstacles = [...new Set(found)];
    if (obstacles.length === 0) return;
    const { verb, title, kept } = this.options;
    const hasEarlierFiles = verb === 'undo' && uncommittedFilesOf(this.step, kept).length > 0;
    const more =
      obstacles.length > 1 ? ` There are ${obstacles.length - 1} more such changes.` : '';
    throw new PlaitError(
      'changed-meanwhile',
      `To ${verb} “${title}” would overwrite later work, so nothing was changed. ${obstacles[0]}${more}`,
      {
        title,
        obstacles: obstacles.slice(0, maxObstaclesShown),
        count: obstacles.length,
        hasEarlierFiles,
      },
    );
  }

  private restoreObjects(): void {
    const { kept, restoreMoreObjects, throwIfCancelled, verb, title } = this.options;
    kept.restoreObjects(throwIfCancelled);
    if (this.findMissingObject() === null) return;
    restoreMoreObjects();
    const id = this.findMissingObject();
    if (id === null) return;
    throw new PlaitError(
      'missing-object',
      `To ${verb} “${title}” takes object ${id}, which has since been pruned: what held it was deleted outside Plait. Fetch it from another clone, and try again.`,
      { id },
    );
  }

  private findMissingObject(): ObjectId | null {
    const { kept, throwIfCancelled } = this.options;
    const contents = this.files
      .flatMap(({ changes }) => changes.flatMap(([, , , after]) => parseFileState(after)?.id || []))
      .filter((id) => !kept.has('content', id));
    return withoutReplacements(this.repository, (plain) => {
      const isMissing = (id: ObjectId) => !plain.objects.has(id);
      const { isPartialClone } = plain;
      const lost = [...contents, ...(isPartialClone ? [] : this.index.neededIds)].find(isMissing);
      const tips = this.refs.neededIds;
      if (lost || tips.length === 0) return lost ?? null;
      try {
        for (const [, id] of objectsBeyond(
          plain,
          tips,
          idsHeldByRefs(plain, new Map()),
          throwIfCancelled,
        )) {
          if (!isPartialClone && isMissing(id)) return id;
        }
        return null;
      } catch (error) {
        if (hasErrorCode(error, 'missing-object')) return String(error.data?.id);
        throw error;
      }
    });
  }

  /** Files come last, so that looking at them again here catches an edit made just now. */
  private keepWayBack(): void {
    const { kept, limit, throwIfCancelled } = this.options;
    if (limit === null) return;
    const head = readSurroundings(this.repository).head.id;
    const keeper = new Keeper(this.repository, kept, { head, limit, throwIfCancelled });
    keeper.keepUnreferenced(this.refs.changes, this.refs.unloggedIds);
    keeper.keepUnstaged(this.index.changes);
    for (const { area, changes } of this.files) {
      const names = changes.map(([, name]) => name);
      if (area === 'git') keeper.keepLinkedWorktrees(names);
      const states = keeper.keepFiles(area, names);
      const edited = names.filter((_, at) => states[at] !== changes[at][2]);
      this.refuseIfAny(edited.map((name) => `${describePaths([name])} changed just now.`));
    }
    kept.sync();
  }
}
