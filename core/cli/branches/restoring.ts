import type { ByteString } from '../../format/bytes';
import { constant, either, flag } from '../../format/options';
import { describePaths } from '../../format/path';

/** What `checkout` and `restore` share. */
export const restoringOptions = {
  side: either(
    constant('-2, --ours', 'take our side of conflicts', 'ours'),
    constant('-3, --theirs', 'take their side', 'theirs'),
  ),
  overlay: flag('--[no-]overlay', 'keep tracked files that the source lacks'),
};

export function restoreTitle(paths: ByteString[]): string {
  return `Restore ${describePaths(paths)}`;
}
