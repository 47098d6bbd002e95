import type { ByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isObjectType } from '../../format/object';
import { resolveTypedPath } from '../../format/patterns/pathspec';
import { patternMatcher } from '../../format/patterns/pattern';
import { Mode } from '../../format/tree';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { parentsOf } from '../ancestry';
import { walkCommits } from '../walking/walk';
import { resolveName, type RevisionOptions } from './revision-name';
import { unknownRevision } from './revision-refs';

export type { RevisionOptions };

export interface ResolvedRevision {
  id: ObjectId;
  /** Where it was found, for the forms with a colon and a path. */
  entry?: { path: ByteString; mode: number };
}

/** Resolves any expression of gitrevisions(7) that names one object. */
export function resolveRevision(
  repository: Repository,
  text: ByteString,
  options: RevisionOptions = {},
): ObjectId {
  return locateRevision(repository, text, options).id;
}

/** Follows tags to a commit. */
export function resolveCommit(
  repository: Repository,
  text: ByteString,
  warn?: RevisionOptions['warn'],
): ObjectId {
  const id = resolveRevision(repository, text, { prefer: 'commit', warn });
  return repository.objects.peelTo(id, 'commit');
}

/** Follows tags and commits to a tree. */
export function resolveTree(
  repository: Repository,
  text: ByteString,
  warn?: RevisionOptions['warn'],
): ObjectId {
  const id = resolveRevision(repository, text, { prefer: 'tree', warn });
  return repository.objects.peelTo(id, 'tree');
}

/** Whether resolving failed because of the text, and not because the repository is damaged. */
export function isBadRevision(error: unknown): boolean {
  return hasErrorCode(error, 'unknown-revision', 'ambiguous-revision', 'wrong-object-type');
}

/** As `resolveRevision`, with the path and mode where the text has a path. */
export function locateRevision(
  repository: Repository,
  text: ByteString,
  options: RevisionOptions = {},
): ResolvedRevision {
  if (/^:\/./s.test(text)) return { id: searchMessages(repository, text, text.slice(2)) };
  if (text.startsWith(':')) return locateInIndex(repository, text);
  const colon = firstColonOutsideBraces(text);
  if (colon < 0) return { id: resolveWithSuffixes(repository, text, options) };
  const revision = text.slice(0, colon);
  const tree = resolveTree(repository, revision, options.warn);
  const path = pathFromTop(repository, text.slice(colon + 1));
  const entry = repository.objects.entryAt(tree, path.replace(/(?<=.)\/$/s, ''));
  if (!entry || (path.endsWith('/') && entry.mode !== Mode.tree)) {
    throw unknownRevision(text, `there is no '${path}' in ${revision}`);
  }
  return { id: entry.id, entry: { path, mode: entry.mode } };
}

/** Dates and searches in braces have colons of their own. */
function firstColonOutsideBraces(text: ByteString): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && depth > 0) depth--;
    else if (text[at] === ':' && depth === 0) return at;
  }
  return -1;
}

function pathFromTop({ prefix }: Repository, path: ByteString): ByteString {
  return /^\.\.?\//.test(path) ? resolveTypedPath(path, prefix).path : path;
}

function locateInIndex(repository: Repository, text: ByteString): ResolvedRevision {
  const [, stage = '0', typed] = /^:(?:([0-3]):)?(.*)$/s.exec(text) ?? [];
  const path = pathFromTop(repository, typed);
  const index = readIndex(repository);
  const entry = index.get(path, Number(stage));
  if (entry) return { id: entry.id, entry: { path, mode: entry.mode } };
  const where = index.has(path) ? `, but not at stage ${stage}` : '';
  throw unknownRevision(text, `'${path}' is ${where ? '' : 'not '}in the index${where}`);
}

/** Takes `~2`, `^` and `^{...}` off the end, since a name can hold none of them. */
function splitSuffixes(text: ByteString): { name: ByteString; suffixes: ByteString[] } {
  const suffixes: ByteString[] = [];
  for (let name = text; ;) {
    const start = name.endsWith('}')
      ? name.lastIndexOf('^{')
      : Math.max(name.lastIndexOf('^'), name.lastIndexOf('~'));
    if (start < 0 || !/^[~^]\d*$|^\^\{.*\}$/s.test(name.slice(start))) {
      return { name, suffixes: suffixes.reverse() };
    }
    suffixes.push(name.slice(start));
    name = name.slice(0, start);
  }
}

function preferenceOf(suffix: ByteString): RevisionOptions['prefer'] {
  if (suffix === '^{tree}') return 'tree';
  return /^\^\{(?!commit\}|\/)/.test(suffix) ? undefined : 'commit';
}

function resolveWithSuffixes(repository: Repository, text: ByteString, options: RevisionOptions) {
  const { name, suffixes } = splitSuffixes(text);
  const prefer = suffixes.length > 0 ? preferenceOf(suffixes[0]) : options.prefer;
  return suffixes.reduce(
    (id, suffix) => (suffix[1] === '{' ? peel : ascend)(repository, text, id, suffix),
    resolveName(repository, name, { ...options, prefer }),
  );
}

function ascend(repository: Repository, text: ByteString, id: ObjectId, suffix: ByteString) {
  const count = Number(suffix.slice(1) || '1');
  const [generations, parentNumber] = suffix[0] === '~' ? [count, 1] : [Math.min(count, 1), count];
  let commit = repository.objects.peelTo(id, 'commit');
  // Grafts can make a history circular.
  const visited = new Set<ObjectId>();
  while (visited.size < generations) {
    if (visited.has(commit)) throw unknownRevision(text, `commit ${commit} is its own ancestor`);
    visited.add(commit);
    const parent = parentsOf(repository, commit).at(parentNumber - 1);
    const lack = parentNumber === 1 ? 'no parent' : `no parent number ${parentNumber}`;
    if (parent === undefined) throw unknownRevision(text, `commit ${commit} has ${lack}`);
    commit = parent;
  }
  return commit;
}

function peel(repository: Repository, text: ByteString, id: ObjectId, suffix: ByteString) {
  const { objects } = repository;
  const target = suffix.slice(2, -1);
  if (!objects.has(id)) throw unknownRevision(text, `object ${id} is not in this repository`);
  if (target === 'object') return id;
  if (target === '') return objects.peel(id).id;
  if (isObjectType(target)) return objects.peelTo(id, target);
  if (target[0] !== '/') throw unknownRevision(text, `'${target}' is no type of object`);
  return searchMessages(repository, text, target.slice(1), [objects.peelTo(id, 'commit')]);
}

function allTips({ refs, objects }: Repository): ObjectId[] {
  const ids = [...refs.list().map(({ id, peeled }) => peeled ?? id), refs.head().id ?? []].flat();
  return ids.filter((id) => objects.info(id)?.type === 'commit').reverse();
}

function searchMessages(
  repository: Repository,
  text: ByteString,
  search: ByteString,
  starts = allTips(repository),
): ObjectId {
  if (/^!(?![-!])/.test(search)) throw unknownRevision(text, "write '!!' to search for a '!'");
  const isNegated = search.startsWith('!-');
  const matches = patternMatcher(search.replace(/^!-?/, ''), { syntax: 'extended' });
  const filter = (id: ObjectId) => matches(repository.objects.readCommit(id).message) !== isNegated;
  const tips = starts.map((id) => ({ id }));
  const [found] = walkCommits(repository, tips, { filter, maxCount: 1 });
  if (!found) throw unknownRevision(text, 'no commit has such a message');
  return found.id;
}
