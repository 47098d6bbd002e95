import { hasErrorCode, PlaitError } from '../format/errors';
import { Programs } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import { fetchMissingObjectsOnDemand } from '../transport/client/on-demand';
import type { CallContext } from './handler';
import { WindowPolicy } from './operations/trust';
import { SilentPrompter } from './remotes/prompter';

/**
 * Lets a call read the objects that a partial clone lacks. A program that the repository names
 * runs only if the call carries the user's trust, which those for browsing never do.
 */
export function fetchOnDemandFor(
  repository: Repository,
  input: unknown,
  { throwIfCancelled, ask }: Pick<CallContext<never>, 'throwIfCancelled' | 'ask'>,
): void {
  const { trusted = [] } = (input ?? {}) as { trusted?: string[] };
  const policy = new WindowPolicy(trusted);
  const programs = new Programs(repository, policy);
  // Looking at a commit is no occasion for a dialog.
  const prompter = new SilentPrompter(ask, repository.config);
  fetchMissingObjectsOnDemand(repository, { programs, prompter, throwIfCancelled });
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
