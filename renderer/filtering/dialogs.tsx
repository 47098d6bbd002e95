import type { FilterReport, PurgeSummary } from '../../core/service/contract/filtering';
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
  if (forgets) await askToForget();
}

export async function askToForget(): Promise<void> {
  const summary = await showDialog<PurgeSummary>((close) => <ForgetDialog close={close} />);
  if (summary) await showDialog((close) => <ForgottenDialog {...{ summary, close }} />);
}
