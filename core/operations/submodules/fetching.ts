import type { ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import type { Repository } from '../../store/repository';
import { downloadFetch, type FetchRequest } from '../remotes/fetch';
import { applyFetch, type FetchResult } from '../remotes/fetch-results';
import { isActive, settingOf, type NamedSubmodule } from './gitmodules';
import { checkedOutSubmodules, pointersSetIn } from './pointers';
import { asStep, collectFailures, inSubmodule, tell } from './scope';
import type { SubmoduleFailure, SubmoduleScope } from './scope';
import { usualRemoteOf } from './urls';

export type FetchRecursion = boolean | 'on-demand';

/** Null when it means nothing. */
export function parseFetchRecursion(value: ByteString | null): FetchRecursion | null {
  return value === 'on-demand' ? value : parseConfigBoolean(value);
}

/** Fetches a submodule's own remote. */
export function fetchHere(scope: SubmoduleScope, request: FetchRequest = {}): FetchResult {
  const { repository } = scope;
  const download = downloadFetch(scope, { remote: usualRemoteOf(repository), ...request });
  const result = asStep(scope, 'Fetch', () => applyFetch(repository, download));
  repository.refresh();
  tell(scope, '', { kind: 'fetched', result });
  return result;
}

export function lacking({ objects }: Repository, ids: Iterable<ObjectId>): ObjectId[] {
  return objects.promised.suspendedDuring(() => [...ids].filter((id) => !objects.has(id)));
}

/** For commits that no branch of the remote has, which some servers still give out. */
export function fetchById(scope: SubmoduleScope, ids: Iterable<ObjectId>, depth?: number): void {
  const refspecs = lacking(scope.repository, ids);
  if (refspecs.length === 0) return;
  try {
    fetchHere(scope, { refspecs, depth });
  } catch (error) {
    if (!hasErrorCode(error, 'remote-refused', 'not-found', 'missing-object', 'protocol'))
      throw error;
    const message = `Its remote did not give the commit ${refspecs[0]}. Whoever recorded it may not have pushed it. ${error.message}`;
    throw new PlaitError('not-found', message);
  }
}

function recursionOf(repository: Repository, submodule: NamedSubmodule): FetchRecursion {
  const { config } = repository;
  const own = settingOf(repository, submodule, 'fetchRecurseSubmodules');
  return (
    (own === undefined ? null : parseFetchRecursion(own)) ??
    config.getBooleanOr('fetch.recurseSubmodules', 'on-demand') ??
    config.getBoolean('submodule.recurse') ??
    'on-demand'
  );
}

/** Follows a fetch. On demand, it fetches only submodules that lack a commit which the news records. */
export function fetchSubmodules(
  scope: SubmoduleScope,
  { refs }: Pick<FetchResult, 'refs'>,
  asked?: FetchRecursion,
): SubmoduleFailure[] {
  const { repository } = scope;
  if (asked === false) return [];
  const submodules = checkedOutSubmodules(repository).filter((it) => isActive(repository, it));
  if (submodules.length === 0) return [];
  const moved = refs.filter(({ status }) => status !== 'up-to-date');
  const names = new Set(moved.map(({ localName }) => localName));
  const others = repository.refs.list().filter(({ name, target }) => !target && !names.has(name));
  const pointers = pointersSetIn(scope, submodules, {
    tips: moved.map(({ to }) => to),
    bases: [...moved.map(({ from }) => from), ...others.map(({ id }) => id)],
  });
  const heading = (path: ByteString) => `The submodule ${describePaths([path])} was not fetched.`;
  return collectFailures(scope, submodules, heading, (submodule) => {
    const recursion = asked ?? recursionOf(repository, submodule);
    const wanted = pointers.get(submodule.path)!;
    if (!recursion || (recursion === 'on-demand' && wanted.size === 0)) return [];
    const fetch = (inner: SubmoduleScope) => {
      if (recursion === 'on-demand' && lacking(inner.repository, wanted).length === 0) return [];
      tell(scope, submodule.path, { kind: 'fetching' });
      const result = fetchHere(inner);
      fetchById(inner, wanted);
      return fetchSubmodules(inner, result, asked ?? (recursion === true || undefined));
    };
    return inSubmodule(scope, submodule.path, fetch) ?? [];
  });
}
