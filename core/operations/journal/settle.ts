import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { unlessAbsent } from '../../store/disk/files';
import { isUntouchedSince, lstatIfPresent } from '../../store/disk/stat-data';
import { readIndex } from '../../store/index-file';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import {
  isFileArea,
  isIncidental,
  type Area,
  type Change,
  type FileArea,
  type State,
} from './changes';
import { Claim, listClaims, originOf } from './claims';
import { entryFolderOf, publishEntry, type Summary } from './entries';
import {
  AreaView,
  hasContent,
  isFolderState,
  isSameFileState,
  linkedGitDirsOf,
  parseFileState,
  stateFilesOf,
  unknownFile,
  type Place,
} from './file-states';
import {
  indexStateOf,
  readConfigBytes,
  readLogBytes,
  readRefState,
  readSurroundings,
} from './git-states';
import { Intents, intentsFileName, type Intent, type Note } from './intents';
import { Keeper } from './keeper';
import { withKeptData, type KeptData } from './kept-data';

/** How long after its last word a killed operation may still have written an unannounced file. */
const unannouncedWriteMs = 5000;

/** Compares what an operation announced with how things stand. */
class Settlement {
  /** For a killed operation, when it last announced a write. Newer files are someone else's. */
  constructor(
    private readonly repository: Repository,
    private readonly intents: Intents,
    private readonly kept: KeptData,
    private readonly lastWordMs = Infinity,
  ) {}

  changes(): Change[] {
    this.intents.absorb({ intents: this.filesThatMayBeNew() });
    return [...this.intents.notes].flatMap(([area, notes]) => {
      const stateOf = this.readerOf(area);
      return [...notes].flatMap(([name, note]): Change[] => {
        const after = stateOf(name, note);
        return isSameFileState(note.before, after) ? [] : [[area, name, note.before, after]];
      });
    });
  }

  private filesThatMayBeNew(): Intent[] {
    const { repository } = this;
    const { places, beginning } = this.intents;
    const isNew = (gitDir: ByteString) =>
      places.length > 0 && !beginning.linkedGitDirs.includes(gitDir);
    const newGitDirs = linkedGitDirsOf(repository)
      .filter(isNew)
      .map((name): Place => ['git', name]);
    return [
      ...stateFilesOf(repository).map((name): Intent => ['git', name, null]),
      ...[...places, ...newGitDirs].flatMap(([area, top]) =>
        new AreaView(repository, area).namesAt(top).map((name): Intent => [area, name, null]),
      ),
    ];
  }

  private readerOf(area: Area): (name: ByteString, note: Note) => State {
    const { repository } = this;
    if (isFileArea(area)) return this.fileReaderOf(area);
    if (area === 'ref') return (name, note) => this.ownWrite(note, readRefState(repository, name));
    if (area === 'log') return (name) => this.keepBytes(readLogBytes(repository, name));
    if (area === 'config') {
      const view = new AreaView(repository, 'git');
      return (name, { before }) =>
        this.isLater(view.stat(name)?.mtimeMs, unannouncedWriteMs)
          ? before
          : this.keepBytes(readConfigBytes(repository, name));
    }
    const index = readIndex(repository);
    return (name, note) => this.ownWrite(note, indexStateOf(index, area, name));
  }

  private fileReaderOf(area: FileArea): (name: ByteString, note: Note) => State {
    const view = new AreaView(this.repository, area);
    return (name, { before }) => {
      const stats = view.stat(name);
      const written = area === 'work' ? this.intents.written.get(name) : undefined;
      const isAsWritten = written && stats && isUntouchedSince(written.stat, stats);
      const state = view.stateOf(name, stats, isAsWritten ? written.id : undefined);
      if (state === before) return state;
      // Working files are drafted before they are announced, and a rename keeps their time.
      if (area !== 'git')
        return hasContent(stats) && this.isLater(stats.mtimeMs, 0) ? unknownFile : state;
      if (this.isLater(stats?.mtimeMs, unannouncedWriteMs)) return before;
      return hasContent(stats)
        ? view.stateOf(name, stats, this.kept.addContent(view.content(name, stats)))
        : state;
    };
  }

  /** After a kill, a value that the operation never meant to write is later work, which undo must see. */
  private ownWrite({ before, intended }: Note, found: State): State {
    const isOwn = this.lastWordMs === Infinity || found === before || intended.includes(found);
    return isOwn ? found : intended[intended.length - 1];
  }

  private isLater(timeMs = 0, marginMs: number): boolean {
    return timeMs > this.lastWordMs + marginMs;
  }

  private keepBytes(bytes: Buffer | null): State {
    return bytes && this.kept.addContent(bytes);
  }
}

export function touchedBy(changes: readonly Change[]): Summary['touched'] {
  const isFile = (state: State) => state !== null && !isFolderState(state);
  const refs = changes
    .filter(([area, name]) => area === 'ref' && !isIncidental(area, name))
    .map(([, name]) => plainRefName(name).replace('refs/stash', 'stash'));
  const paths = changes
    .filter(([area, , before, after]) =>
      isFileArea(area) ? area !== 'git' && (isFile(before) || isFile(after)) : area === 'index',
    )
    .map(([, name]) => name);
  const names = [...refs, ...[...new Set(paths)].sort()];
  return { names: names.slice(0, 3), total: names.length };
}

function keepMentionedObjects(repository: Repository, folder: string, changes: readonly Change[]) {
  const ids = changes
    .filter(
      ([area, name]) =>
        area === 'git' && !isIncidental(area, name) && !/\/(index|plait-undo\/.*)$/.test(name),
    )
    .flatMap(([, , before, after]) =>
      [before, after].flatMap((state) => parseFileState(state)?.id || []),
    );
  if (ids.length === 0) return;
  withKeptData(repository, folder, (kept) => {
    const keeper = new Keeper(repository, kept, { head: null, limit: Infinity });
    keeper.keepMentioned(ids.map((id) => kept.read(id)));
    kept.sync();
  });
}

/** Turns a claim into an entry and gives its id, or removes it if the operation changed nothing. */
export function settle(
  repository: Repository,
  claim: Claim,
  intents: Intents,
  outcome: Summary['outcome'],
): string | null {
  const { folder } = claim;
  const lastWordMs =
    outcome === 'killed' ? lstatIfPresent(join(folder, intentsFileName))?.mtimeMs : undefined;
  const changes = withKeptData(repository, folder, (kept) => {
    const found = new Settlement(repository, intents, kept, lastWordMs).changes();
    if (found.every(([area, name]) => isIncidental(area, name))) return [];
    kept.sync();
    return found;
  });
  if (changes.length === 0) {
    claim.remove();
    return null;
  }
  keepMentionedObjects(repository, folder, changes);
  const { title, time, surroundings: before } = intents.beginning;
  const step = {
    origin: originOf(repository),
    before,
    after: readSurroundings(repository),
    changes,
  };
  const id = publishEntry(
    repository,
    folder,
    { title, time, outcome, touched: touchedBy(changes) },
    step,
  );
  rmSync(join(entryFolderOf(repository, id), intentsFileName), { force: true });
  return id;
}

/** Makes entries of operations whose process or thread has died. */
export function settleAbandoned(repository: Repository): void {
  for (const { folder, isAlive } of listClaims(repository)) {
    const intents = isAlive ? 'running' : Intents.read(folder);
    if (intents === null) rmSync(folder, { recursive: true, force: true });
    // Listed as an unreadable step, since it may hold the only copy of a file.
    if (intents === 'damaged')
      unlessAbsent(() => renameSync(folder, entryFolderOf(repository, String(Date.now()))));
    if (!(intents instanceof Intents)) continue;
    const claim = new Claim(repository);
    try {
      if (claim.takeOver(folder)) settle(repository, claim, intents, 'killed');
    } finally {
      claim.release();
    }
  }
}
