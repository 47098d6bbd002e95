import type { Folds } from '../../core/service/contract/history';
import { call } from '../api/client';
import { loadHistory } from './loading';
import { useHistory } from './store';

export function setFolds(folds: Folds): Promise<void> {
  useHistory.setState({ folds });
  return loadHistory('refresh');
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
