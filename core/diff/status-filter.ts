import { toDisplayText, type ByteString } from '../format/bytes';
import { UsageError } from '../format/options';
import type { ChangeStatus } from './change';

/** Keeps the changes of which every status is wanted; a merge's change has one for each parent. */
type StatusFilter = <Change>(
  changes: Change[],
  statusesOf: (change: Change) => ChangeStatus[],
) => Change[];

/** Reads `--diff-filter`: capitals select, small letters exclude, and `*` means all or none. */
export function parseStatusFilter(letters: ByteString): StatusFilter {
  if (!/^[ACDMRTUXB*]*$/i.test(letters)) {
    throw new UsageError(`'${toDisplayText(letters)}' is no diff filter. Use the letters ACDMRTU.`);
  }
  const selectsAll = !/[A-Z]/.test(letters);
  const isWanted = (status: ChangeStatus) =>
    (selectsAll || letters.includes(status)) && !letters.includes(status.toLowerCase());
  return (changes, statusesOf) => {
    const wanted = changes.filter((change) => statusesOf(change).every(isWanted));
    return letters.includes('*') && wanted.length > 0 ? changes : wanted;
  };
}
