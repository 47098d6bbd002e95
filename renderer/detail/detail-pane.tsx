import { GitCommitHorizontal } from 'lucide-react';
import { shortId } from '../ui/format';
import { EmptyState } from '../ui/states';

export interface CommitSelection {
  id: string;
  /** The older of two selected commits. */
  compareWith?: string;
}

export function DetailPane({ selection }: { selection: CommitSelection | null }) {
  const title = selection ? shortId(selection.id) : 'No commit selected';
  return <EmptyState icon={GitCommitHorizontal} title={title} />;
}
