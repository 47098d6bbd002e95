import { create } from 'zustand';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { showView } from '../app/store';
import { notify, reportFailure } from '../ui/toasts';
import { unfoldAround } from './folds';
import { commitList, useHistory, type Selection } from './store';

const maxTrail = 200;

/** The commits that Back and Forward return to, nearest last. */
export const useTrail = create(() => ({ back: [] as string[], forward: [] as string[] }));

/** Where the last request to select is heading, while its row or id is still on the way. */
let heading: { row?: number } | null = null;

/** Selects a commit and brings it into sight. One outside the view still shows its detail. */
export async function goToCommit(id: string, { leavesTrail = true } = {}): Promise<void> {
  const request = (heading = {});
  const { view } = useHistory.getState();
  showView('history');
  try {
    const [row] = view ? await call('history.locate', { viewId: view.viewId, ids: [id] }) : [null];
    if (row === null) await unfoldAround(id);
    if (heading !== request) return;
    if (useHistory.getState().view !== view) return await goToCommit(id, { leavesTrail });
    select({ id, row }, leavesTrail);
    if (row !== null) commitList.current?.reveal(row, true);
  } catch (error) {
    reportFailure(error);
  }
}

export function goToRef({ id, leadsTo, shortName }: RefSummary): void {
  if (leadsTo) notify({ message: `${displayName(shortName)} tags a ${leadsTo}, not a commit.` });
  else void goToCommit(id);
}

/** A `step` moves by keyboard, and is not worth coming back to; `compare` adds a second commit. */
export function selectRow(row: number, how: 'click' | 'step' | 'jump' | 'compare'): void {
  const { pages } = useHistory.getState();
  const request = (heading = { row });
  const finish = () => {
    const { selection, pages: current } = useHistory.getState();
    const id = pages?.rowAt(row)?.id;
    if (heading !== request) return;
    heading = null;
    if (!id || current !== pages) return;
    if (how !== 'compare' || !selection || selection.row === null)
      select({ id, row }, how !== 'step');
    else select({ ...selection, other: id === selection.id ? undefined : { id, row } }, false);
  };
  // Uncommitted work stands above row 0, and should come into sight with it.
  if (row === 0) commitList.current?.scrollTo(-Infinity);
  else commitList.current?.reveal(row, how === 'jump');
  if (pages?.rowAt(row)) finish();
  else pages?.load(row, row + 1).then(finish, reportFailure);
}

/** The row that the arrow keys move from. */
export function cursorRow(extending: boolean): number {
  const { selection } = useHistory.getState();
  const selected = (extending ? selection?.other?.row : undefined) ?? selection?.row;
  return heading?.row ?? selected ?? (commitList.current?.viewport().first ?? 0) - 1;
}

export async function retrace(direction: 'back' | 'forward'): Promise<void> {
  const opposite = direction === 'back' ? 'forward' : 'back';
  const trail = useTrail.getState();
  const target = trail[direction].at(-1);
  const here = useHistory.getState().selection?.id;
  if (!target) return;
  useTrail.setState({
    [direction]: trail[direction].slice(0, -1),
    [opposite]: trail[opposite].concat(here ?? []),
  });
  await goToCommit(target, { leavesTrail: false });
}

export async function goToRelative(kind: 'parents' | 'children'): Promise<void> {
  const { view, selection } = useHistory.getState();
  if (!view || !selection) return;
  const relatives = await call('history.relatives', { viewId: view.viewId, id: selection.id });
  if (relatives[kind].length > 0) await goToCommit(relatives[kind][0]);
}

function select(selection: Selection, leavesTrail: boolean): void {
  const left = useHistory.getState().selection?.id;
  if (leavesTrail && left && left !== selection.id) {
    useTrail.setState(({ back }) => ({ back: [...back.slice(-maxTrail), left], forward: [] }));
  }
  heading = null;
  useHistory.setState({ selection });
}
