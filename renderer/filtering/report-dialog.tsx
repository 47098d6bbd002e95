import type { FilterReport } from '../../core/service/contract/filtering';
import { Button } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/states';
import { Changes } from './changes';

interface ReportDialogProps {
  report: FilterReport;
  /** True to go on to forgetting. */
  close: (forgets?: true) => void;
}

export function ReportDialog({ report, close }: ReportDialogProps) {
  return (
    <Dialog title="History was rewritten" width={560} onClose={close}>
      <div className="dialog-form">
        <Changes report={report} />
        {report.isPurge && (
          <Notice tone="warning">
            <strong>The old data is still on this disk.</strong> Undo holds it, and so do the
            reflogs and any backups under refs/original. Check the result, then forget it for good,
            now or from the Repository menu.
          </Notice>
        )}
        <div className="dialog-buttons">
          {report.isPurge && <Button onClick={() => close(true)}>Forget for Good…</Button>}
          <Button variant="primary" autoFocus onClick={() => close()}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
