import type { FilterReport, PurgeSummary } from '../../core/service/contract/filtering';
import { goToCommit } from '../history/navigation';
import { useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { FilterDialog } from './filter-dialog';
import './filtering.css';
import { ForgetDialog, ForgottenDialog } from './forget-dialog';
import { ReportDialog } from './report-dialog';

/** `paths` are byte strings from the top, and are taken literally. */
export async function askToFilter({ paths = [] }: { paths?: string[] } = {}): Promise<void> {
  const report = await showDialog<FilterReport>((close) => <FilterDialog {...{ paths, close }} />);
  if (!report) return;
  const forgets = await showDialog<true>((close) => <ReportDialog {...{ report, close }} />);
  // The commit that was selected may be an old one, with the removed data in its diff.
  const { head } = useRefs.getState();
  if (head.id) void goToCommit(head.id, { leavesTrail: false });
  if (forgets) await askToForget();
}

export async function askToForget(): Promise<void> {
  const summary = await showDialog<PurgeSummary>((close) => <ForgetDialog close={close} />);
  if (summary) await showDialog((close) => <ForgottenDialog {...{ summary, close }} />);
}
