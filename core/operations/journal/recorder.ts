import { isDeepStrictEqual } from 'node:util';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import { leadingFolders, parentOf } from '../../format/path';
import type { WriteObserver } from '../../store/disk/write-observer';
import { readIndex } from '../../store/index-file';
import { FileRefStorage } from '../../store/refs/file-storage';
import type { RefChange } from '../../store/refs/writer';
import type { Repository } from '../../store/repository';
import type { FileObserver, KnownFile } from '../../worktree/files';
import type { Change, FileArea } from './changes';
import { stepLimitOf } from './entries';
import { AreaView, linkedGitDirsOf, placeOf, stateFileName, stateFilesOf } from './file-states';
import {
  configFilesOf,
  diffIndexes,
  formatRefState,
  readConfigBytes,
  readLogBytes,
  readRefState,
  readSurroundings,
} from './git-states';
import { IntentLog, type Intent, type Intents } from './intents';
import { Keeper } from './keeper';
import { KeptData } from './kept-data';

/** Has whatever a write would destroy on the disk before it lets the write begin. */
export class Recorder implements WriteObserver, FileObserver {
  readonly log: IntentLog;
  private readonly kept: KeptData;
  private readonly keeper: Keeper;

  constructor(
    private readonly repository: Repository,
    folder: string,
    title: string,
    throwIfCancelled?: () => void,
  ) {
    const surroundings = readSurroundings(repository);
    const head = surroundings.head.id;
    const kept = (this.kept = new KeptData(repository, folder));
    this.keeper = new Keeper(repository, kept, {
      head,
      limit: stepLimitOf(repository),
      throwIfCancelled,
    });
    const time = Math.floor(Date.now() / 1000);
    const beginning = { title, time, surroundings, linkedGitDirs: linkedGitDirsOf(repository) };
    try {
      // These are written by many hands, hooks among them, and are small: so they are all kept now.
      const found = [...this.keepStateFiles(head), ...this.keepConfig()];
      kept.flush();
      this.log = new IntentLog(repository, folder, beginning, found);
    } catch (error) {
      kept.close();
      throw error;
    }
  }

  beforeRefs(refChanges: readonly RefChange[]): void {
    const { repository } = this;
    const own = refChanges.filter(({ name }) => !this.isKeptAsFile(name));
    const changes = own.flatMap(({ name, value }): Change[] =>
      value === undefined
        ? []
        : [['ref', name, readRefState(repository, name), formatRefState(value)]],
    );
    const logs: Intent[] = [];
    const loggedIds: ObjectId[] = [];
    for (const { name, replaceLog } of own.filter((change) => this.rewritesLog(change))) {
      const bytes = readLogBytes(repository, name);
      logs.push(['log', name, bytes && this.kept.addContent(bytes)]);
      if (replaceLog === undefined) continue;
      const staying = new Set(replaceLog?.map(({ newId }) => newId));
      for (const { newId } of repository.refs.reflog(name))
        if (!staying.has(newId)) loggedIds.push(newId);
    }
    this.keeper.keepUnreferenced(changes, loggedIds);
    this.announce([...changes, ...logs]);
  }

  beforeIndex(next: Index): void {
    const changes = diffIndexes(readIndex(this.repository), next);
    this.keeper.keepUnstaged(changes);
    this.announce(changes);
  }

  beforeChange(paths: readonly ByteString[], known?: ReadonlyMap<ByteString, KnownFile>): void {
    const view = new AreaView(this.repository, 'work');
    const above = [...new Set(paths.map(parentOf))].flatMap((folder) =>
      leadingFolders(`${folder}/`),
    );
    const going = new Set(paths);
    const below = paths.flatMap(
      (path) =>
        (!known?.has(path) && view.isFolder(path) && emptiedFolders(view, path, going)) || [],
    );
    const names = new Set([...paths, ...above, ...below]);
    names.delete('');
    // Also with nothing new, since the time of the last line tells our files from later ones.
    this.announce(this.keepFiles('work', [...names], known), true);
  }

  afterChange(written: Intents['written']): void {
    for (const [path, file] of written) this.log.written.set(path, file);
  }

  beforePlaces(paths: readonly string[]): void {
    for (const place of paths.map((path) => placeOf(this.repository, path))) {
      const [area, name] = place;
      const found = this.keepFiles(area, new AreaView(this.repository, area).namesAt(name));
      if (area === 'git') this.keeper.keepLinkedWorktrees(found.map(([, file]) => file));
      this.kept.sync();
      this.log.append({ intents: found, places: [place] }, true);
    }
  }

  close(): void {
    this.kept.close();
    this.log.close();
  }

  private announce(intents: readonly Intent[], evenIfEmpty = false): void {
    if (intents.length === 0 && !evenIfEmpty) return;
    this.kept.sync();
    const isFirstWord = intents.some(([area, name]) => !this.log.has(area, name));
    this.log.append({ intents }, isFirstWord);
  }

  private keepFiles(
    area: FileArea,
    names: readonly ByteString[],
    known?: ReadonlyMap<ByteString, KnownFile>,
  ): Intent[] {
    const isCovered = (name: ByteString) =>
      this.log.has(area, name) ||
      this.log.places.some((it) => it[0] === area && `${name}/`.startsWith(`${it[1]}/`));
    const unseen = names.filter((name) => !isCovered(name));
    return this.keeper.keepFiles(area, unseen, known).map((state, at) => [area, unseen[at], state]);
  }

  private keepStateFiles(head: ObjectId | null): Intent[] {
    const names = stateFilesOf(this.repository);
    const keeper = new Keeper(this.repository, this.kept, { head, limit: Infinity });
    return keeper.keepFiles('git', names).map((state, at) => ['git', names[at], state]);
  }

  private keepConfig(): Intent[] {
    return configFilesOf(this.repository).map((name) => {
      const bytes = readConfigBytes(this.repository, name);
      return ['config', name, bytes && this.kept.addContent(bytes)];
    });
  }

  /** Pseudo-refs such as ORIG_HEAD, and the refs of a worktree that is only now being made. */
  private isKeptAsFile(name: ByteString): boolean {
    const gitDir = /^worktrees\/[^/]+/.exec(name)?.[0];
    if (gitDir) return !this.log.beginning.linkedGitDirs.includes(gitDir);
    return (
      stateFileName.test(name) &&
      this.repository.refs.placeOf(name).storage instanceof FileRefStorage
    );
  }

  /** A log that only grows is left to grow, undo included. The stash's is the list of stashes. */
  private rewritesLog({ name, replaceLog }: RefChange): boolean {
    if (name === 'refs/stash' || replaceLog === undefined) return name === 'refs/stash';
    const { refs } = this.repository;
    if (replaceLog === null || !refs.hasReflog(name))
      return replaceLog !== null || refs.hasReflog(name);
    return !refs.reflog(name).every((entry, at) => isDeepStrictEqual(entry, replaceLog[at]));
  }
}

/** The folder and those under it, or null if a file in it is staying, and so it is too. */
function emptiedFolders(
  view: AreaView,
  folder: ByteString,
  going: Set<ByteString>,
): ByteString[] | null {
  let folders = [folder];
  for (const entry of view.list(folder)) {
    const path = `${folder}/${entry.name}`;
    const inside = entry.isDirectory() ? emptiedFolders(view, path, going) : going.has(path) && [];
    if (!inside) return null;
    folders = folders.concat(inside);
  }
  return folders;
}
