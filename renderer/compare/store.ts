import { create } from 'zustand';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { showView } from '../app/store';
import { useRefs } from '../refs/store';

export interface Side {
  /** A byte string. A full ref name follows its branch as that moves. */
  revision: string;
  label: string;
  kind?: RefSummary['kind'];
}

/** `left` is the base, and `right` what is compared with it. Null while nothing is. */
export const useComparison = create<{ sides: { left: Side; right: Side } | null }>(() => ({
  sides: null,
}));

export function sideOf({ name, shortName, kind }: RefSummary): Side {
  return { revision: name, label: displayName(shortName), kind };
}

export function currentSide(): Side {
  const { refs, head } = useRefs.getState();
  const branch = refs.find(({ name }) => name === head.branch);
  return branch ? sideOf(branch) : { revision: 'HEAD', label: 'HEAD' };
}

export function compare(left: Side, right: Side): void {
  useComparison.setState({ sides: { left, right } });
  showView('compare');
}

export function closeComparison(): void {
  showView('history');
  useComparison.setState({ sides: null });
}
