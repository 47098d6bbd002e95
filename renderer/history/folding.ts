import { notify } from '../ui/toasts';
import { isSetToFold, setFolded, setFolds, sideBranchOf, unfoldAll } from './folds';
import { goToCommit } from './navigation';
import { useHistory } from './store';

/** Folds what a merge brought in. False if there is nothing, or it is folded already. */
async function fold(merge: string): Promise<boolean> {
  const canFold = !isSetToFold(merge) && (await sideBranchOf(merge)).size > 0;
  if (canFold) await setFolded([merge], true);
  return canFold;
}

export async function toggleFold(merge: string): Promise<void> {
  if (isSetToFold(merge) && (await sideBranchOf(merge)).size > 0) await setFolded([merge], false);
  else if (!(await fold(merge))) {
    notify({
      message:
        'Nothing to fold: all that this merge brought in is on another line, or out of view.',
    });
  }
}

/** The selection moves out to the merge that will stand for it. */
export async function foldAll(): Promise<void> {
  const { selection } = useHistory.getState();
  const outermost = selection && (await sideBranchOf(selection.id)).within.at(-1);
  if (outermost) await goToCommit(outermost);
  await setFolds({ all: true, except: [] });
}

/** As in a tree: left folds the selected merge or else the branch around the selection; right opens. */
export async function foldByKey(direction: 'left' | 'right', isForAll: boolean): Promise<void> {
  if (isForAll) return direction === 'left' ? foldAll() : unfoldAll();
  const id = useHistory.getState().selection?.id;
  if (!id) return;
  if (direction === 'right') return isSetToFold(id) ? setFolded([id], false) : undefined;
  const around = (await fold(id)) ? undefined : (await sideBranchOf(id)).within.at(0);
  if (!around) return;
  await goToCommit(around, { leavesTrail: false });
  await fold(around);
}
