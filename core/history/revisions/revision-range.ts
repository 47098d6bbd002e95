import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { mergeBases, parentsOf } from '../ancestry';
import {
  isBadRevision,
  locateRevision,
  resolveCommit,
  resolveRevision,
  type ResolvedRevision,
  type RevisionOptions,
} from './revision';
import { unknownRevision, type Warn } from './revision-refs';

/** One object that an argument names. Tags are not peeled. */
export interface NamedRevision extends ResolvedRevision {
  /** A spelling that names just this object. */
  name: ByteString;
  /** The full name of the ref, where an option such as `--tags` chose it. */
  ref?: ByteString;
  exclude: boolean;
  /** Its part in `left...right`. */
  role?: 'left' | 'right' | 'base';
  /** The commit behind it, where that is known without reading an object. */
  commit?: ObjectId;
}

function expandDots(repository: Repository, text: ByteString, warn?: Warn): NamedRevision[] | null {
  const [, before, dots, after] = /^(.*?)(\.\.\.?)(.*)$/s.exec(text) ?? [];
  if (dots === undefined) return null;
  const [from, to] = [before || 'HEAD', after || 'HEAD'].map((name) => ({
    name,
    id: resolveRevision(repository, name, { prefer: 'commit', warn }),
    exclude: false,
  }));
  if (dots === '..') return [{ ...from, exclude: true }, to];
  const [left, right] = [from, to].map(({ id }) => repository.objects.peelTo(id, 'commit'));
  const bases = mergeBases(repository, left, [right]).map((id): NamedRevision => ({
    id,
    name: id,
    exclude: true,
    role: 'base',
  }));
  return [...bases, { ...from, role: 'left' }, { ...to, role: 'right' }];
}

function expandParents(repository: Repository, text: ByteString, warn?: Warn) {
  const [, name, mark, number] = /^([^:].*)\^(@|!|-(\d*))$/s.exec(text) ?? [];
  if (mark === undefined) return null;
  const parents = parentsOf(repository, resolveCommit(repository, name, warn)).map((id, at) => ({
    id,
    name: `${name}^${at + 1}`,
    exclude: mark !== '@',
  }));
  if (mark === '@') return parents;
  const self = {
    id: resolveRevision(repository, name, { prefer: 'commit' }),
    name,
    exclude: false,
  };
  if (mark === '!') return [...parents, self];
  const parent = parents[Number(number || '1') - 1];
  if (!parent) throw unknownRevision(text, `${name} has no such parent`);
  return [parent, self];
}

function expandSingle(
  repository: Repository,
  text: ByteString,
  options: RevisionOptions,
): NamedRevision[] {
  const exclude = text.startsWith('^');
  const name = exclude ? text.slice(1) : text;
  const parents = expandParents(repository, name, options.warn);
  if (parents) return parents.map((it) => ({ ...it, exclude: it.exclude !== exclude }));
  return [{ ...locateRevision(repository, name, options), name, exclude }];
}

/** Expands `A`, `^A`, `A..B`, `A...B`, `A^@`, `A^!` or `A^-`. What is excluded comes first. */
export function expandRange(
  repository: Repository,
  text: ByteString,
  options: RevisionOptions = {},
): NamedRevision[] {
  try {
    return expandDots(repository, text, options.warn) ?? expandSingle(repository, text, options);
  } catch (error) {
    // The dots may belong to a path or a search, as in `HEAD:../file`.
    if (!isBadRevision(error) || !/[:{].*\.\./s.test(text)) throw error;
    return expandSingle(repository, text, options);
  }
}
