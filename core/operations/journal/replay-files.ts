import type { ByteString } from '../../format/bytes';
import { toByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import { parseIndex } from '../../format/index-file/index-parse';
import { describePaths, parentOf } from '../../format/path';
import { readFileIfPresent } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import { isIncidental, type Change, type FileArea, type State } from './changes';
import { AreaView, isFolderState, isSameFileState, parseFileState } from './file-states';
import { diffIndexes } from './git-states';
import type { KeptData } from './kept-data';

/** The part of a step that lies in one area's files. */
export class FileReplay {
  readonly obstacles: string[] = [];
  /** Those not yet made, each from the state that its file is in now. */
  readonly changes: Change[] = [];
  private readonly view: AreaView;
  private readonly targets: Map<ByteString, State>;

  constructor(
    private readonly repository: Repository,
    readonly area: FileArea,
    all: readonly Change[],
    private readonly kept: KeptData,
    throwIfCancelled?: () => void,
  ) {
    this.view = new AreaView(repository, area);
    const own = all.filter(([changed]) => changed === area);
    this.targets = new Map(own.map(([, name, , after]) => [name, after]));
    for (const [, name, before, after] of own) {
      throwIfCancelled?.();
      const state = this.view.stateOf(name);
      if (isSameFileState(state, after)) continue;
      if (this.isAsLeft(name, before, state)) this.changes.push([area, name, state, after]);
      else if (!isIncidental(area, name)) this.obstruct(name, whatBecameOf(before, state));
    }
    for (const change of this.changes) this.checkRoom(change);
  }

  private isAsLeft(name: ByteString, expected: State, state: State): boolean {
    if (isSameFileState(state, expected) || (state === null && isFolderState(expected)))
      return true;
    return (
      this.area === 'git' &&
      /^worktrees\/[^/]+\/index$/.test(name) &&
      this.isOnlyRefreshed(name, expected)
    );
  }

  /** Any `git status` in a linked worktree may rewrite its index. */
  private isOnlyRefreshed(name: ByteString, expected: State): boolean {
    const [stats, id] = [this.view.stat(name), parseFileState(expected)?.id];
    if (!stats?.isFile() || !id) return false;
    const shared = (of: string) =>
      readFileIfPresent(this.view.locate(`${parentOf(name)}/sharedindex.${of}`));
    const parse = (data: Buffer) => parseIndex(data, this.repository.hash, shared).index;
    try {
      return (
        diffIndexes(parse(this.kept.read(id)), parse(this.view.content(name, stats))).length === 0
      );
    } catch (error) {
      if (hasErrorCode(error, 'corrupt-index')) return false;
      throw error;
    }
  }

  private checkRoom([area, name, state, after]: Change): void {
    const blocker = after === null ? null : this.view.blockerOf(name);
    if (blocker !== null && !this.targets.has(blocker)) this.obstruct(blocker, 'is now in the way');
    // Among the working files, a folder that has gained a file can simply stay.
    if (!isFolderState(state) || (area === 'work' && after === null)) return;
    for (const entry of this.view.list(name)) {
      const path = `${name}/${entry.name}`;
      if (this.targets.has(path) && !(area === 'work' && entry.isDirectory())) continue;
      const isNew = (it: ByteString) =>
        !this.view.isFolder(it) && !this.targets.has(it) && !isIncidental(this.area, it);
      for (const added of this.view.namesAt(path).filter(isNew)) this.obstruct(added, 'is new');
    }
  }

  private obstruct(name: ByteString, problem: string): void {
    const path = this.area === 'work' ? name : `${toByteString(this.view.root)}/${name}`;
    this.obstacles.push(`${describePaths([path])} ${problem}.`);
  }
}

function whatBecameOf(expected: State, state: State): string {
  return state === null ? 'has been deleted' : expected === null ? 'is new' : 'has been edited';
}
