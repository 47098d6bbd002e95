import type { ChangedFile, FileCounts } from '../../../core/service/contract/diff';
import { displayName } from '../../../core/service/model/text';
import { formatCount } from '../../ui/format';
import './file-marks.css';

const statusNames: Record<ChangedFile['status'], string> = {
  A: 'Added',
  D: 'Deleted',
  M: 'Modified',
  T: 'Type changed',
  R: 'Renamed',
  C: 'Copied',
  U: 'Conflicted',
};

export function StatusMark({ status }: Pick<ChangedFile, 'status'>) {
  const name = statusNames[status];
  return (
    <span className="status-mark" data-status={status} role="img" aria-label={name} title={name} />
  );
}

export function Counts({ counts }: { counts: FileCounts | undefined }) {
  if (!counts) return null;
  return (
    <span className="line-counts">
      {counts.added > 0 && <span className="added">+{formatCount(counts.added)}</span>}
      {counts.removed > 0 && <span className="removed">−{formatCount(counts.removed)}</span>}
    </span>
  );
}

/** Short of room, the folders give way before the name does. */
export function FilePath({ path }: { path: string }) {
  const shown = displayName(path);
  const slash = shown.lastIndexOf('/');
  return (
    <span className="file-path">
      <span className="truncate muted">{shown.slice(0, Math.max(slash, 0))}</span>
      {slash >= 0 && <span className="muted">/</span>}
      <span className="truncate">{shown.slice(slash + 1)}</span>
    </span>
  );
}

export function describeFile({ path, oldPath, status }: ChangedFile): string {
  const origin =
    oldPath === undefined
      ? ''
      : ` (${statusNames[status].toLowerCase()} from ${displayName(oldPath)})`;
  return displayName(path) + origin;
}
