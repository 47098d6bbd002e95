import type { Folds } from '../../core/service/contract/history';
import { call } from '../api/client';
import { useHistory } from './store';

/** Settles once the graph has been laid out again, or that has failed. */
export function setFolds(folds: Folds): Promise<void> {
  useHistory.setState({ folds });
  return new Promise((resolve) => {
    const stop = useHistory.subscribe((now, before) => {
      if (now.view === before.view && now.failure === before.failure) return;
      stop();
      resolve();
    });
  });
}

export function setFolded(merges: string[], isFolded: boolean): Promise<void> {
  const { all, except } = useHistory.getState().folds;
  const others = except.filter((id) => !merges.includes(id));
  return setFolds({ all, except: isFolded === all ? others : [...others, ...merges] });
}

export function isSetToFold(merge: string): boolean {
  const { all, except } = useHistory.getState().folds;
  return all !== except.includes(merge);
}

export function unfoldAll(): Promise<void> {
  return setFolds({ all: false, except: [] });
}

export async function sideBranchOf(id: string) {
  const { view } = useHistory.getState();
  return view ? call('lineage.sideBranch', { viewId: view.viewId, id }) : { size: 0, within: [] };
}

/** Opens the folds that hide a commit. */
export async function unfoldAround(id: string): Promise<void> {
  if (!useHistory.getState().view?.foldedCount) return;
  const merges = (await sideBranchOf(id)).within.filter(isSetToFold);
  if (merges.length > 0) await setFolded(merges, false);
}
