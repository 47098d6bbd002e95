import { CircleCheck } from 'lucide-react';
import { useEffect } from 'react';
import { create, useStore } from 'zustand';
import type { InputOf } from '../../core/service/contract';
import type { FileChoice } from '../../core/service/contract/conflicts';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { Button } from '../ui/controls';
import { EmptyState } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { confirmMarkers, ConflictPage } from './conflict-page';
import { FileSession } from './file-session';

/** With no repository there is no watcher, and one file is cheap to look at. */
const checkInterval = 1500;

const session = new FileSession({
  open: () => call('mergetool.open', {}),
  version: () => call('mergetool.version', {}),
  save: (content, version) => call('mergetool.save', { content, version }),
});

/** A browser's tab outlives the process. */
const useIsOver = create(() => false);

async function end(outcome: InputOf<'mergetool.finish'>): Promise<void> {
  await call('mergetool.finish', outcome);
  useIsOver.setState(true, true);
}

async function finish(path: string): Promise<void> {
  if (!(await session.save({ always: true }))) return;
  if (session.editor?.hasMarkers && !(await confirmMarkers(path))) return;
  await end({ isResolved: true });
}

async function giveUp(): Promise<void> {
  await session.save();
  await end({ isResolved: false });
}

function choose(take: FileChoice): void {
  if (take === 'ours' || take === 'theirs') end({ isResolved: true, take }).catch(reportFailure);
}

/** All that `plait mergetool` shows. */
export default function MergeToolWindow() {
  const path = useStore(session.store, (state) => state.opened?.file.path ?? '');
  useEffect(() => {
    const timer = setInterval(() => void session.check(), checkInterval);
    return () => clearInterval(timer);
  }, []);
  if (useIsOver()) {
    return (
      <main className="column">
        <EmptyState icon={CircleCheck} title="Finished">
          You can close this page.
        </EmptyState>
      </main>
    );
  }
  return (
    <main className="column">
      <title>{`Merge ${displayName(path)} — Plait`}</title>
      <ConflictPage
        session={session}
        origins={null}
        onChoose={choose}
        onFinish={() => void finish(path).catch(reportFailure)}
        finishLabel="Save and Finish"
        controls={
          <Button size="small" onClick={() => void giveUp().catch(reportFailure)}>
            Leave Unresolved
          </Button>
        }
      />
    </main>
  );
}
