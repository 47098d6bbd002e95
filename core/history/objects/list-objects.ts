import type { ObjectId } from '../../format/hash';
import type { ObjectType } from '../../format/object';
import { noFilter, type ObjectFilter } from '../../format/object-filter';
import { Meter, type PackJob } from '../../store/packing/job';
import { ObjectList, Role } from '../../store/packing/object-list';
import type { StoredView } from '../../store/packing/stored-view';
import { commitTableOf } from '../table/commit-table';
import { findNewCommits } from './new-commits';
import { TreeLister } from './tree-lister';

export interface ObjectRequest extends PackJob {
  /** Objects of any type, each with all that it reaches. */
  wants: readonly ObjectId[];
  /** Those that are not here are ignored. */
  haves?: readonly ObjectId[];
  /** Commits whose parents are not to be listed. */
  shallow?: Iterable<ObjectId>;
  /** Commits that the receiver has without their parents. */
  theirShallow?: Iterable<ObjectId>;
  filter?: ObjectFilter;
  /** Refs, whose annotated tags are listed if what they point at is. */
  tags?: readonly { id: ObjectId; peeled?: ObjectId }[];
  /** For a partial clone: whether a tree that is not here may be passed over. It stays in the list. */
  mayBeAbsent?: (id: ObjectId) => boolean;
}

/** A shallow fetch has no edge to tell which files the receiver has, so some of its tips stand in. */
const maxTipsAsEdges = 16;

/** What `wants` reach and `haves` do not. Blobs are listed without being looked at. */
export function listObjects(view: StoredView, request: ObjectRequest): ObjectList {
  const { filter = noFilter, mayBeAbsent } = request;
  const { objects, hash } = view;
  const list = new ObjectList(hash.byteLength);
  const table = commitTableOf(view);
  const meter = new Meter(request, 'Counting objects');
  const trees = new TreeLister(view, list, { filter, meter, mayBeAbsent });
  const isHere = (id: ObjectId) => objects.has(id);
  const haves = [...new Set(request.haves)].filter(isHere).map((id) => unwrap(view, id));
  const wants = [...new Set(request.wants)].map((id) => unwrap(view, id));
  const commitsAmong = (ends: Unwrapped[]) =>
    ends.filter(({ type }) => type === 'commit').map(({ id }) => table.intern(id));
  const rowsOf = (ids: Iterable<ObjectId> = []) => new Set([...ids].map((id) => table.intern(id)));
  const range = {
    wants: commitsAmong(wants),
    haves: commitsAmong(haves),
    shallow: rowsOf(request.shallow),
    theirShallow: rowsOf([...(request.theirShallow ?? [])].filter(isHere)),
  };
  const { commits, edges } = findNewCommits(table, range, { throwIfCancelled: () => meter.poll() });

  const addTags = (tags: ObjectId[], role: Role) =>
    tags.forEach((tag) => list.add(Buffer.from(tag, 'hex'), 0, 'tag', role));
  for (const { tags } of haves) addTags(tags, Role.theirs);
  const isCut = range.shallow.size + range.theirShallow.size > 0 && commits.length > 0;
  const tips = isCut ? [...range.haves, ...range.theirShallow].slice(0, maxTipsAsEdges) : [];
  const { ids: commitIds, trees: rootIds, idLength } = table.columns;
  for (const commit of [...edges, ...tips]) {
    if (table.isLoaded(commit)) trees.addRoot(rootIds, commit * idLength, Role.theirs);
  }

  const named = new Set(range.wants);
  for (const commit of commits) {
    if (!filter.types.includes('commit') && !named.has(commit)) continue;
    list.add(commitIds, commit * idLength, 'commit', Role.sent);
    meter.step();
  }
  const hadIds = new Set(haves.map(({ id }) => id));
  for (const { id, type, tags } of wants) {
    addTags(tags, Role.sent);
    if (type !== 'commit' && !hadIds.has(id)) trees.addWanted(id, type);
  }
  for (const commit of commits) trees.addRoot(rootIds, commit * idLength, Role.sent);
  for (const { id, peeled } of request.tags ?? []) {
    const isWanted = peeled && list.roles[list.ids.findId(peeled)] === Role.sent;
    if (isWanted) addTags(unwrap(view, id).tags, Role.sent);
  }
  meter.done = list.roles.reduce((sum, role) => sum + +(role === Role.sent), 0);
  meter.finish();
  return list;
}

interface Unwrapped {
  id: ObjectId;
  type: ObjectType;
  /** Those passed on the way. */
  tags: ObjectId[];
}

function unwrap({ objects }: StoredView, start: ObjectId): Unwrapped {
  const end = objects.peel(start);
  const tags: ObjectId[] = [];
  for (let id = start; id !== end.id; id = objects.readTag(id).object) tags.push(id);
  return { ...end, tags };
}
