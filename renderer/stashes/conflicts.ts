import { displayName } from '../../core/service/model/text';
import { showConflict } from '../resolver/store';
import { countOf } from '../ui/format';
import { notify } from '../ui/toasts';

/** Leads to the conflicts that applying a stash left, if any. */
export function showStashConflicts(paths: string[]): void {
  if (paths.length === 0) return;
  const where = paths.length === 1 ? displayName(paths[0]) : countOf(paths.length, 'file');
  showConflict(paths[0]);
  notify({
    message: `Your changes conflict in ${where}. Their stash is kept until you drop it.`,
    tone: 'warning',
  });
}
