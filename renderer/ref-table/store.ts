import { create } from 'zustand';
import type { RefTableQuery } from '../../core/service/contract/ref-table';
import { showView } from '../app/store';
import type { Side } from '../compare/store';

interface RefTableState extends Omit<RefTableQuery, 'version' | 'base'> {
  isOpen: boolean;
  /** Null for the current branch. */
  base: Side | null;
  /** By name, each with the value that it had when it was ticked. */
  picked: ReadonlyMap<string, string>;
}

export const useRefTable = create<RefTableState>(() => ({
  isOpen: false,
  base: null,
  kind: 'branch',
  filter: '',
  column: 'age',
  isDescending: true,
  picked: new Map(),
}));

/** What is ticked is always among what is listed, so a change of the list unticks it. */
export function changeListed(change: Partial<RefTableState>): void {
  useRefTable.setState({ ...change, picked: new Map() });
}

export function openRefTable(change: Partial<RefTableState> = {}): void {
  changeListed({ ...change, isOpen: true });
  showView('ref-table');
}

export function closeRefTable(): void {
  showView('history');
  changeListed({ isOpen: false });
}
