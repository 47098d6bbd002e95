import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import { corruptObject, type ObjectType } from '../../format/object';
import { baseName, parentOf } from '../../format/path';
import { maxTreeDepth, Mode } from '../../format/tree';
import { parentsOf } from '../../history/ancestry';
import { commitsBeside } from '../../history/beside';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { openRepository, type Repository } from '../../store/repository';
import type { State } from './changes';
import { idInRefState } from './git-states';

export type FoundObject = readonly [type: ObjectType, id: ObjectId];

/** Git's pruning looks at objects as they are stored, whatever replace refs say. */
export function withoutReplacements<T>(repository: Repository, work: (plain: Repository) => T): T {
  if (repository.replacements.size === 0) return work(repository);
  const env = { ...repository.env, GIT_NO_REPLACE_OBJECTS: '1' };
  const plain = openRepository(repository.cwd, {
    env,
    configOverrides: repository.configOverrides,
  });
  try {
    return work(plain);
  } finally {
    plain.close();
  }
}

/** What the refs will hold once the `pending` values are in place. */
export function idsHeldByRefs({ refs }: Repository, pending: ReadonlyMap<ByteString, State>) {
  const staying = refs.listStored().refs.filter(({ name }) => !pending.has(name));
  const coming = [...pending].filter(([name]) => name.startsWith('refs/'));
  return [
    ...staying.flatMap(({ value }) => value.id ?? []),
    ...coming.flatMap(([, state]) => idInRefState(state) ?? []),
  ];
}

/**
 * Every object that `tips` reach and `held` do not, and a few that they do. Throws where a commit,
 * tag or tree is missing; blobs are only named.
 */
export function* objectsBeyond(
  repository: Repository,
  tips: readonly ObjectId[],
  held: readonly ObjectId[],
  throwIfCancelled?: () => void,
): Generator<FoundObject> {
  const { objects } = repository;
  const seen = new Set(held);
  const commits: ObjectId[] = [];
  for (const tip of new Set(tips)) {
    let [id, type] = [tip, objects.info(tip)?.type];
    while (type === 'tag' && !seen.has(id)) {
      seen.add(id);
      yield [type, id];
      ({ object: id, type } = objects.readTag(id));
    }
    if (seen.has(id)) continue;
    if (type === undefined) throw objects.missing(id);
    if (type === 'commit') commits.push(id);
    else if (type === 'tree') yield* objectsInTree(objects, id, [], seen);
    else yield [type, id];
  }
  if (commits.length === 0) return;
  const ends = [...new Set(held)].filter((id) => objects.has(id)).map((id) => objects.peel(id));
  const bottoms = ends.filter(({ type }) => type === 'commit').map(({ id }) => id);
  for (const id of commitsBeside(repository, commits, bottoms, throwIfCancelled)) {
    throwIfCancelled?.();
    const parents = parentsOf(repository, id);
    yield ['commit', id];
    const [tree, ...bases] = [id, ...parents].map((commit) => objects.readCommit(commit).tree);
    yield* objectsInTree(objects, tree, bases, seen);
  }
}

/** Leaves out what the `bases` have under the same name: their commits answer for that. */
function* objectsInTree(
  objects: ObjectDatabase,
  tree: ObjectId,
  bases: ObjectId[],
  seen: Set<ObjectId>,
  depth = 0,
): Generator<FoundObject> {
  // A commit that restores an older tree must not lean on a child, which leans on it in turn.
  const visit = `${tree} ${bases.join()}`;
  if (bases.includes(tree) || seen.has(visit)) return;
  if (depth > maxTreeDepth) throw corruptObject(tree, 'its trees are nested too deeply');
  seen.add(visit);
  yield ['tree', tree];
  const earlier = bases.map((base) => entriesByName(objects, base));
  for (const [name, { mode, id }] of entriesByName(objects, tree)) {
    const others = earlier.flatMap((entries) => entries.get(name) ?? []);
    if (mode === Mode.tree) {
      const subtrees = others.filter((other) => other.mode === mode).map((other) => other.id);
      yield* objectsInTree(objects, id, subtrees, seen, depth + 1);
    } else if (mode !== Mode.submodule && !others.some((other) => other.id === id)) {
      yield ['blob', id];
    }
  }
}

function entriesByName(objects: ObjectDatabase, tree: ObjectId) {
  return new Map(objects.readTree(tree).map((entry) => [entry.name, entry]));
}

const manyFolders = 50;

/** Looks up many paths of one commit, reading each tree once. */
export class CommittedFiles {
  private readonly folders = new Map<ByteString, ReturnType<typeof entriesByName> | null>();
  private equalIndex?: Index | null;

  /** Once many folders have been asked about, an index that equals the commit answers sooner. */
  constructor(
    private readonly objects: ObjectDatabase,
    private readonly commit: ObjectId | null,
    private readonly readIndex?: () => Index,
  ) {}

  idAt(path: ByteString): ObjectId | undefined {
    if (this.equalIndex === undefined && this.folders.size > manyFolders) {
      const index = this.readIndex?.();
      const known = index?.details.cacheTree;
      const isEqual = known?.id === this.treeAt('') && known.entryCount === index?.entries.length;
      this.equalIndex = isEqual ? index : null;
    }
    return (this.equalIndex ? this.equalIndex.get(path) : this.entryAt(path))?.id;
  }

  private entryAt(path: ByteString) {
    return this.entriesOf(parentOf(path))?.get(baseName(path));
  }

  private entriesOf(folder: ByteString): ReturnType<typeof entriesByName> | null {
    let entries = this.folders.get(folder);
    if (entries === undefined) {
      const tree = this.treeAt(folder);
      entries = tree && this.objects.has(tree) ? entriesByName(this.objects, tree) : null;
      this.folders.set(folder, entries);
    }
    return entries;
  }

  private treeAt(folder: ByteString): ObjectId | null {
    const { objects, commit } = this;
    if (folder === '') return commit && objects.has(commit) ? objects.peelTo(commit, 'tree') : null;
    const entry = this.entryAt(folder);
    return entry?.mode === Mode.tree ? entry.id : null;
  }
}
