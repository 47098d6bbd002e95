import { create } from 'zustand';
import { call } from '../api/client';
import { decorateRows } from '../history/decorations';
import { useHistory } from '../history/store';

export const useHighlight = create(() => ({ isOn: false }));

let stopFollowing: (() => void) | undefined;

function highlight(id: string | undefined): void {
  const decorate = async (others: string[]) => {
    const related = await call('lineage.related', { id: id!, others });
    return related.map((isRelated) => (isRelated ? {} : { isDimmed: true }));
  };
  decorateRows('lineage', id ? decorate : null);
}

/** While on, every row is dimmed that is neither an ancestor nor a descendant of the selected one. */
export function setHighlight(isOn: boolean): void {
  useHighlight.setState({ isOn });
  stopFollowing?.();
  highlight(isOn ? useHistory.getState().selection?.id : undefined);
  if (!isOn) return;
  stopFollowing = useHistory.subscribe((now, before) => {
    if (now.selection?.id !== before.selection?.id) highlight(now.selection?.id);
  });
}
