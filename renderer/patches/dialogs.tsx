import { call } from '../api/client';
import { selectedWith } from '../merge/pick-dialog';
import { showDialog } from '../ui/dialog';
import { ExportDialog } from './export-dialog';
import { ImportDialog } from './import-dialog';
import { takeFiles, useImportFiles } from './import-files';
import './patches.css';
import { PullRequestDialog } from './pull-request-dialog';
import { SendDialog } from './send-dialog';

const seriesDialogs = { export: ExportDialog, send: SendDialog, pull: PullRequestDialog };

/** For the selection around a commit, for a ref, or else for the current branch. */
export async function askAboutSeries(
  way: keyof typeof seriesDialogs,
  { id, ref }: { id?: string; ref?: string },
): Promise<void> {
  const defaults = await call('patches.defaults', { ids: id ? selectedWith(id) : [], ref });
  const SeriesDialog = seriesDialogs[way];
  await showDialog((close) => <SeriesDialog {...{ defaults, close }} />);
}

/** Files dropped while the dialog is open take the place of those that it shows. */
export async function askToImport(files: File[] = []): Promise<void> {
  const wasOpen = useImportFiles.getState().files !== null;
  await takeFiles(files);
  if (wasOpen) return;
  await showDialog((close) => <ImportDialog close={close} />);
  useImportFiles.setState({ files: null });
}
