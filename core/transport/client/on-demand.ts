import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { environmentFlag } from '../../store/environment';
import { promisorRemotes } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import type { TransportScope } from '../scope';
import { fetchEndOf, withSource } from './connect';
import { assertSameHash } from './greeting';
import { storePack } from './receiving';

function fetchPromised(repository: Repository, scope: TransportScope, ids: ObjectId[]): void {
  const { config, objects, hash } = repository;
  let failure: PlaitError | undefined;
  for (const remote of promisorRemotes(config)) {
    const wants = ids.filter((id) => !objects.has(id));
    if (wants.length === 0) return;
    try {
      withSource(scope, fetchEndOf(config, remote), (source) => {
        assertSameHash(hash, source.hash);
        const request = { wants, filter: 'blob:none', skipsNegotiation: true };
        const { pack } = source.deliver(repository, request);
        if (pack) storePack(scope, repository, pack, '');
      });
    } catch (error) {
      if (!(error instanceof PlaitError) || hasErrorCode(error, 'cancelled')) throw error;
      failure ??= error;
    }
  }
  if (failure && ids.some((id) => !objects.has(id))) throw failure;
}

/** From now on, reading an object that a partial clone lacks fetches it, under this scope. */
export function fetchMissingObjectsOnDemand(repository: Repository, scope: TransportScope): void {
  if (!repository.isPartialClone || environmentFlag(repository.env, 'GIT_NO_LAZY_FETCH')) return;
  repository.objects.promised.supplyWith((ids) => fetchPromised(repository, scope, ids));
}
