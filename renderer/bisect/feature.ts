import type { BisectSummary } from '../../core/service/contract/bisect';
import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { useApp } from '../app/store';
import { goToCommit } from '../history/navigation';
import { useHistory } from '../history/store';
import { onWritten } from '../operations/written';
import { bisectActions } from './actions';
import { prepareWorktree } from './commands';
import { useDraft } from './draft';
import { decorateGraph, limitGraph, noticeRange } from './graph';
import { BisectBanner, BisectPanel } from './panel';
import { stopRun } from './run';
import { idleRun, isUnderWay, useRun } from './run-store';
import { isReady, refreshBisect, useBisect } from './store';

const focusOf = (bisect: BisectSummary | null) => bisect?.test?.id ?? bisect?.candidates[0]?.id;

function followSummary(now: BisectSummary | null, before: BisectSummary | null): void {
  if (!now !== !before)
    useBisect.setState({ isOpen: !!now, blocked: null, showsOnlySuspects: false });
  if (!now) {
    useDraft.setState(useDraft.getInitialState());
    void stopRun().then(() => useRun.setState(idleRun));
  }
  const focus = focusOf(now);
  if (focus !== focusOf(before)) useBisect.setState({ blocked: null });
  const isInSight = useBisect.getState().isOpen && useApp.getState().viewId === 'history';
  if (focus && focus !== focusOf(before) && isInSight)
    void goToCommit(focus, { leavesTrail: false });
}

/** Whoever moved the bisect on, be it Git or Undo, the temporary worktree follows. */
function followWithWorktree(): void {
  const { summary, isBusy, blocked } = useBisect.getState();
  if (!summary?.test?.isCurrent || isReady(summary)) return;
  if (!isBusy && !blocked && !isUnderWay(useRun.getState())) void prepareWorktree(summary.test.id);
}

export default {
  actions: bisectActions,
  SidePanel: BisectPanel,
  Banner: BisectBanner,
  start() {
    useBisect.subscribe((now, before) => {
      if (now.summary !== before.summary) followSummary(now.summary, before.summary);
      if (now.summary !== before.summary || now.isOpen !== before.isOpen) decorateGraph();
      limitGraph();
      followWithWorktree();
      actionsMayHaveChanged();
    });
    useRun.subscribe((now, before) => {
      if (now.phase === before.phase) return;
      followWithWorktree();
      actionsMayHaveChanged();
    });
    useDraft.subscribe(decorateGraph);
    useApp.subscribe(actionsMayHaveChanged);
    useHistory.subscribe((now, before) => {
      if (now.args !== before.args) noticeRange(now.args);
    });
    // A change of our own would be read half made, and is read when it ends.
    onEvent('repository-changed', () => useBisect.getState().isBusy || void refreshBisect());
    onEvent('engine-restarted', () => void refreshBisect());
    onWritten(refreshBisect);
    void refreshBisect();
  },
} satisfies Feature;
