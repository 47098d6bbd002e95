import { hasErrorCode, PlaitError } from '../../format/errors';
import { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import { Worktree } from '../../worktree/worktree';
import type { CallContext } from '../handler';
import { WindowPolicy } from './trust';

/** What a call works with, under the window's trust policy. */
export class Scope {
  readonly repository: Repository;
  readonly programs: Programs;
  readonly throwIfCancelled: () => void;
  readonly warnings: string[] = [];
  readonly policy: WindowPolicy;
  private opened?: Worktree;

  constructor(context: CallContext<never>, trusted: readonly string[]) {
    ({ repository: this.repository, throwIfCancelled: this.throwIfCancelled } = context);
    this.policy = new WindowPolicy(trusted);
    this.programs = new Programs(this.repository, this.policy);
  }

  /** Throws in a bare repository, so take it only where it is needed. */
  get worktree(): Worktree {
    return (this.opened ??= new Worktree(this.repository, {
      policy: this.policy,
      observer: { beforeChange: () => this.policy.lookAgain() },
      onWarning: (message) => this.warnings.push(message),
      throwIfCancelled: this.throwIfCancelled,
    }));
  }

  /** Ends its filters afterwards, and adds the question for the user to an `untrusted` failure. */
  async run<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!hasErrorCode(error, 'untrusted')) throw error;
      throw new PlaitError(error.code, error.message, {
        ...error.data,
        request: this.policy.refused ?? error.data?.request,
      });
    } finally {
      this.opened?.close();
    }
  }
}

/** For the handler of a call declared `withTrust` that changes nothing, on any thread. */
export function reading<T>(
  input: { trusted: string[] },
  context: CallContext<never>,
  work: (scope: Scope) => T | Promise<T>,
): Promise<T> {
  const scope = new Scope(context, input.trusted);
  return scope.run(() => work(scope));
}
