import { hasErrorCode, PlaitError, type Failure } from '../../format/errors';
import type { Repository } from '../../store/repository';
import type { TransportHooks } from '../../transport/scope';
import type { Worktree } from '../../worktree/worktree';
import { areSubmodulesCurrent, updateSubmodules } from '../submodules/update';
import { readExtras, writeExtras } from './extras';

export function setUpdatesSubmodules(repository: Repository, updatesSubmodules: boolean): void {
  writeExtras(repository, { ...readExtras(repository), updatesSubmodules });
}

/** Gives the commit that is checked out its own submodules, new ones too. It throws if any is left behind. */
export function bringSubmodules(
  { repository, programs, options }: Worktree,
  hooks: TransportHooks = {},
  { force = false } = {},
): void {
  if (areSubmodulesCurrent(repository)) return;
  const { onWarning, throwIfCancelled } = options;
  const scope = { onWarning, throwIfCancelled, ...hooks, repository, programs };
  const request = { init: true, recursive: true, isExact: true, force };
  let failures: Failure[];
  try {
    failures = updateSubmodules(scope, request).map(({ failure }) => failure);
  } catch (error) {
    if (!hasErrorCode(error, 'bad-config')) throw error;
    failures = [error];
  }
  if (failures.length === 0) return;
  const message = failures.map((it) => it.message).join('\n');
  throw new PlaitError(failures[0].code, message, { reason: 'submodules' });
}
