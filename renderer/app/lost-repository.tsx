import { FolderX } from 'lucide-react';
import type { OpenedRepository } from '../../core/service/contract/app';
import type { Failure } from '../../core/service/contract/values';
import { revealControls } from '../../core/service/model/text';
import { runAction } from '../actions/registry';
import { Button } from '../ui/controls';
import { EmptyState } from '../ui/states';

/** Stands in for the workspace until the host finds the repository again, and the page reloads. */
export function LostRepository(props: { repository: OpenedRepository; loss: Failure }) {
  return (
    <main className="column" aria-live="assertive">
      <EmptyState
        icon={FolderX}
        title={`${revealControls(props.repository.name)} is gone`}
        actions={
          <>
            <Button onClick={() => runAction('app.open')}>Open Another Repository…</Button>
            <Button onClick={() => runAction('app.closeWindow')}>Close Window</Button>
          </>
        }
      >
        {revealControls(props.loss.message)} Put it back, and this window carries on with any commit
        message that you had begun.
      </EmptyState>
    </main>
  );
}
