import type { Stats } from 'node:fs';
import { toByteString, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { maxObjectSize } from '../../format/object';
import { Mode } from '../../format/tree';
import { pathInside } from '../../store/discovery';
import { isUntouchedSince } from '../../store/disk/stat-data';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import type { KnownFile } from '../../worktree/files';
import { isIncidental, type Change, type FileArea, type State } from './changes';
import { AreaView, hasContent } from './file-states';
import { idInRefState, parseIndexState, parseRefState, readRefState } from './git-states';
import {
  CommittedFiles,
  idsHeldByRefs,
  objectsBeyond,
  withoutReplacements,
  type FoundObject,
} from './history-objects';
import type { KeptData } from './kept-data';

/** Up to this much is copied sooner than every ref is asked whether it holds it. */
const quickCopy = { objects: 300, bytes: 1 << 20 };

const megabytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20).toLocaleString('en-US')} MB`;

/**
 * Copies what a write is about to destroy or leave to Git's pruning. What history still holds
 * afterwards needs no copy: a later step that lets go of it keeps it then, and is undone first.
 */
export class Keeper {
  private readonly committed: CommittedFiles;
  private bytes = 0;
  private index?: Index;

  constructor(
    private readonly repository: Repository,
    private readonly kept: KeptData,
    private readonly options: {
      head: ObjectId | null;
      limit: number;
      throwIfCancelled?: () => void;
    },
  ) {
    this.committed = new CommittedFiles(repository.objects, options.head, () =>
      readIndex(repository),
    );
  }

  /** Gives the state of each. */
  keepFiles(
    area: FileArea,
    names: readonly ByteString[],
    known?: ReadonlyMap<ByteString, KnownFile>,
  ): State[] {
    const view = new AreaView(this.repository, area);
    const committedId = this.committedIdsIn(area, view);
    const wanted: { at: number; stats: Stats }[] = [];
    const states = names.map((name, at) => {
      this.options.throwIfCancelled?.();
      const file = known?.get(name);
      const stats = file?.stats ?? view.stat(name);
      if (!hasContent(stats)) return view.stateOf(name, stats);
      const id = committedId(name);
      if (file && file.id === id && this.isSurely(name, file)) return view.stateOf(name, stats, id);
      const state = id ? view.stateOf(name, stats) : null;
      if (!state?.endsWith(` ${id}`)) wanted.push({ at, stats });
      return state;
    });
    for (const { stats } of wanted) this.reserve(stats.size);
    for (const { at, stats } of wanted) {
      this.options.throwIfCancelled?.();
      const id = this.kept.addContent(view.content(names[at], stats));
      states[at] = view.stateOf(names[at], stats, id);
    }
    return states;
  }

  /** For changes to the index: the blobs that only their earlier side has. */
  keepUnstaged(changes: readonly Change[]): void {
    const dropped = changes.flatMap(([, path, before, after]) =>
      parseIndexState(path, before).filter(({ id }) => !after?.includes(id)),
    );
    this.keepUncommitted(dropped, this.committed);
  }

  /** `pending` are the refs about to be written. */
  keepHistory(
    tips: readonly ObjectId[],
    pending: ReadonlyMap<ByteString, State> = new Map(),
  ): void {
    if (tips.length === 0) return;
    withoutReplacements(this.repository, (plain) => {
      const present = [...new Set(tips)].filter((id) => plain.objects.has(id));
      const beyond = (held: ObjectId[]) =>
        objectsBeyond(plain, present, held, this.options.throwIfCancelled);
      const near = this.idsHeldNearby(pending);
      const found =
        fewOrNull(plain, beyond(near)) ?? beyond([...near, ...idsHeldByRefs(plain, pending)]);
      this.keepObjects(plain, found);
    });
  }

  /** What the files of a merge, rebase or bisect speak of. Git does not hold it for them. */
  keepMentioned(stateFiles: readonly Buffer[]): void {
    const pattern = new RegExp(`\\b[0-9a-f]{${this.repository.hash.hexLength}}\\b`, 'g');
    this.keepHistory(stateFiles.flatMap((data) => data.toString('latin1').match(pattern) ?? []));
  }

  /** For a linked worktree whose Git folder is among `names`, and may be about to go. */
  keepLinkedWorktrees(names: readonly ByteString[]): void {
    const { repository } = this;
    if (!names.some((name) => /^worktrees\/[^/]+$/.test(name))) return;
    for (const { id, gitDir, head, headName } of listWorktrees(repository)) {
      if (id === null || !names.includes(`worktrees/${toByteString(id)}`)) continue;
      const logged = repository.refs.reflog(headName).flatMap(({ oldId, newId }) => [oldId, newId]);
      this.keepHistory(head.id ? [head.id, ...logged] : logged);
      const { entries } = readIndex(repository, `${gitDir}/index`);
      this.keepUncommitted(entries, new CommittedFiles(repository.objects, head.id));
    }
  }

  /** For changes to refs. `loggedIds` are those of reflog entries that go with them. */
  keepUnreferenced(changes: readonly Change[], loggedIds: readonly ObjectId[]): void {
    const left = changes
      .filter(([area, name, before, after]) => before !== after && !isIncidental(area, name))
      .flatMap(([, , before]) => idInRefState(before) ?? []);
    const pending = new Map(changes.map(([, name, , after]) => [name, after]));
    this.keepHistory([...left, ...loggedIds], pending);
  }

  /**
   * Spares reading the file. Its entry must match it in every detail, and so must the blob's size,
   * which tells of a conversion that was in force when it was checked out.
   */
  private isSurely(name: ByteString, { id, stats }: KnownFile): boolean {
    const entry = (this.index ??= readIndex(this.repository)).get(name);
    if (entry?.id !== id || !isUntouchedSince(entry.stat, stats)) return false;
    const { objects } = this.repository;
    return objects.promised.suspendedDuring(() => objects.sizeOf(id)) === stats.size;
  }

  private keepUncommitted(entries: readonly IndexEntry[], committed: CommittedFiles): void {
    const blobs = entries
      .filter(({ path, mode, id }) => mode !== Mode.submodule && committed.idAt(path) !== id)
      .map(({ id }): FoundObject => ['blob', id]);
    if (blobs.length > 0)
      withoutReplacements(this.repository, (plain) => this.keepObjects(plain, blobs));
  }

  /** Sizes come first, so that too much is refused before any of it is read. */
  private keepObjects({ objects }: Repository, found: Iterable<FoundObject>): void {
    const wanted = new Set<ObjectId>();
    for (const [type, id] of found) {
      // A partial clone lacks blobs, and can fetch them again.
      const info = wanted.has(id) || this.kept.has(type, id) ? null : infoIfHere(objects, id);
      if (!info) continue;
      this.reserve(info.size);
      wanted.add(id);
    }
    for (const id of wanted) {
      this.options.throwIfCancelled?.();
      const { type, data } = objects.read(id);
      this.kept.add(type, id, data);
    }
  }

  /** The new values, and where HEAD will lead. */
  private idsHeldNearby(pending: ReadonlyMap<ByteString, State>): ObjectId[] {
    const stateOf = (name: ByteString) =>
      pending.has(name) ? pending.get(name)! : readRefState(this.repository, name);
    const head = parseRefState(stateOf('HEAD'));
    const names = [...pending.keys()].filter((name) => name.startsWith('refs/'));
    names.push(typeof head === 'object' && head ? head.target : 'HEAD');
    return names.flatMap((name) => idInRefState(stateOf(name)) ?? []);
  }

  /** For a file, the blob that its worktree's HEAD has at its path. */
  private committedIdsIn(
    area: FileArea,
    view: AreaView,
  ): (name: ByteString) => ObjectId | undefined {
    if (area === 'work') return (name) => this.committed.idAt(name);
    const worktrees = (area === 'git' ? [] : listWorktrees(this.repository)).map(
      ({ path, head }) => ({
        prefix: `${toByteString(pathInside(view.root, path) ?? '')}/`,
        files: new CommittedFiles(this.repository.objects, head.id),
      }),
    );
    return (name) => {
      const worktree = worktrees.find(({ prefix }) => name.startsWith(prefix));
      return worktree?.files.idAt(name.slice(worktree.prefix.length));
    };
  }

  private reserve(size: number): void {
    const { limit } = this.options;
    this.bytes += size;
    if (this.bytes <= limit && size <= maxObjectSize) return;
    const excess =
      this.bytes > limit
        ? `more than ${megabytes(limit)}, the limit for one step (plait.undoLimit)`
        : `a file of ${megabytes(size)}, and Plait can keep none over 2 GB`;
    throw new PlaitError(
      'too-large-to-undo',
      `To take this back, Plait would have to keep ${excess}.`,
    );
  }
}

function fewOrNull({ objects }: Repository, found: Iterable<FoundObject>): FoundObject[] | null {
  const few: FoundObject[] = [];
  let bytes = 0;
  for (const object of found) {
    bytes += infoIfHere(objects, object[1])?.size ?? 0;
    if (few.push(object) > quickCopy.objects || bytes > quickCopy.bytes) return null;
  }
  return few;
}

/** What a partial clone has never downloaded is not its to keep. */
function infoIfHere(objects: Repository['objects'], id: ObjectId) {
  return objects.promised.suspendedDuring(() => objects.info(id));
}
