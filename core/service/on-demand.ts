import { hasErrorCode, PlaitError } from '../format/errors';
import { Programs } from '../store/programs';
import type { Repository } from '../store/repository';
import { fetchMissingObjectsOnDemand } from '../transport/client/on-demand';
import type { Prompter } from '../transport/scope';
import { WindowPolicy } from './operations/trust';

/** Looking at a commit is no occasion for a dialog, and ssh must not ask on a terminal either. */
const neverAsking: Prompter = {
  credential({ url }) {
    throw new PlaitError('authentication', `${url} needs a login. Set up a credential helper.`);
  },
  ssh({ host }) {
    const message = `ssh has a question about ${host}. Fetch once, or add your key to an agent.`;
    throw new PlaitError('authentication', message);
  },
};

/**
 * Lets a call read the objects that a partial clone lacks. A program that the repository names
 * runs only if the call carries the user's trust, which those for browsing never do.
 */
export function fetchOnDemandFor(
  repository: Repository,
  input: unknown,
  throwIfCancelled: () => void,
): void {
  const { trusted = [] } = (input ?? {}) as { trusted?: string[] };
  const policy = new WindowPolicy(trusted);
  const programs = new Programs(repository, policy);
  fetchMissingObjectsOnDemand(repository, { programs, prompter: neverAsking, throwIfCancelled });
  const { promised } = repository.objects;
  const { supplier } = promised;
  if (!supplier) return;
  promised.supplyWith((ids) => {
    try {
      supplier(ids);
    } catch (error) {
      if (!hasErrorCode(error, 'untrusted')) throw error;
      throw new PlaitError(error.code, error.message, { ...error.data, request: policy.refused });
    }
  });
}
