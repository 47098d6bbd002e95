import type { OperationStatus } from '../contract/merging';

/** As in "Abort the ...". */
export const operationNouns: Record<OperationStatus['kind'], string> = {
  merge: 'merge',
  squash: 'squash',
  'cherry-pick': 'cherry-pick',
  revert: 'revert',
  rebase: 'rebase',
  am: 'import of patches',
};
