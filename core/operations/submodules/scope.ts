import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, systemErrorCode, toFailure } from '../../format/errors';
import type { Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Environment } from '../../store/environment';
import { Programs } from '../../store/programs/programs';
import { fetchMissingObjectsOnDemand } from '../../transport/client/on-demand';
import { inNestedRepository } from '../../worktree/nested';
import { withWorktree, type Worktree } from '../../worktree/worktree';
import { journalled } from '../journal/journalled';
import type { FetchResult } from '../remotes/fetch-results';
import type { PushResult } from '../remotes/push';
import type { RemoteScope } from '../remotes/scope';
import { folderOf } from './gitmodules';

type SubmoduleNews =
  | { kind: 'registered' | 'unregistered'; name: ByteString; url: ByteString }
  | { kind: 'cloning'; folder: string }
  | { kind: 'checkout' | 'merge' | 'rebase' | 'command'; id: ObjectId }
  | { kind: 'skipped' | 'conflicted' | 'inactive' | 'synced' | 'cleared' | 'fetching' | 'pushing' }
  | { kind: 'fetched'; result: FetchResult }
  | { kind: 'pushed'; result: PushResult };

export interface SubmoduleScope extends RemoteScope {
  /** From the outermost repository down to this one: empty, or ending in a slash. */
  prefix?: ByteString;
  /** `path` is from the top of the outermost repository; `scope` is where it happened. */
  onNews?: (path: ByteString, news: SubmoduleNews, scope: SubmoduleScope) => void;
}

export interface SubmoduleFailure {
  path: ByteString;
  /** Its message names the submodule. */
  failure: Failure;
}

export const fullPath = ({ prefix = '' }: SubmoduleScope, path: ByteString) => prefix + path;

export function tell(scope: SubmoduleScope, path: ByteString, news: SubmoduleNews): void {
  scope.onNews?.(fullPath(scope, path).replace(/\/$/, ''), news, scope);
}

/** Null when it is not checked out. It is trusted, or not, by itself. */
export function inSubmodule<T>(
  scope: SubmoduleScope,
  path: ByteString,
  work: (inner: SubmoduleScope) => T,
  env?: Environment,
): T | null {
  folderOf(scope.repository, path);
  const enter = (repository: SubmoduleScope['repository']) => {
    const programs = new Programs(repository, scope.programs.policy);
    const inner = { ...scope, repository, programs, prefix: `${fullPath(scope, path)}/` };
    if (repository.isPartialClone) fetchMissingObjectsOnDemand(repository, inner);
    return work(inner);
  };
  return inNestedRepository(scope.repository, path, enter, env);
}

export function withFiles<T>(scope: SubmoduleScope, work: (worktree: Worktree) => T): T {
  const { repository, programs, onWarning, throwIfCancelled } = scope;
  return withWorktree(repository, { policy: programs.policy, onWarning, throwIfCancelled }, work);
}

/** One step in the undo journal of the scope's own repository. */
export function asStep<T>(scope: SubmoduleScope, title: string, work: (it: Worktree) => T): T {
  const { onWarning } = scope;
  const onUnkept = (reason: string) => onWarning?.(`This cannot be undone. ${reason}`);
  const options = { title, evenIfTooLarge: true, onUnkept, onWarning };
  return withFiles(scope, (worktree) => journalled(worktree, options, () => work(worktree)));
}

/** One that fails does not stop the others, unless it is for the user to decide first. */
export function collectFailures<Item extends { path: ByteString }>(
  scope: SubmoduleScope,
  items: Item[],
  heading: (path: ByteString) => string,
  work: (item: Item) => SubmoduleFailure[],
): SubmoduleFailure[] {
  return items.flatMap((item) => {
    scope.throwIfCancelled?.();
    try {
      return work(item);
    } catch (error) {
      const isSetback = error instanceof PlaitError || systemErrorCode(error) !== undefined;
      if (!isSetback || hasErrorCode(error, 'cancelled', 'untrusted')) throw error;
      const path = fullPath(scope, item.path);
      const { code, message } = toFailure(error);
      return { path, failure: { code, message: `${heading(path)} ${message}` } };
    }
  });
}
