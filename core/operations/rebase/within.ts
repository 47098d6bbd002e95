import type { Repository } from '../../store/repository';
import { operationsInProgress } from '../in-progress';
import { isInterrupted } from './landing';
import { StateReader } from './state-parse';

/** A merge, pick or revert that the user began during a stop, as opposed to the step's own. */
export function operationWithinRebase(repository: Repository) {
  if (isInterrupted(repository)) return undefined;
  const isMergeStep = /^m(erge)?\s/.test(new StateReader(repository).lines('done').at(-1) ?? '');
  const stopped = repository.refs.resolve('REBASE_HEAD');
  return operationsInProgress(repository)
    .filter((it) => it.kind === 'merge' || 'commit' in it)
    .find((it) => (it.kind === 'merge' ? !isMergeStep : it.commit !== stopped));
}
