import { create } from 'zustand';
import type { UndoList, UndoStep } from '../../core/service/contract/undo';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { describeFailure } from '../ui/failure';

interface UndoState extends UndoList {
  isLoaded: boolean;
  failure: Failure | null;
}

export const useUndo = create<UndoState>(() => ({
  steps: [],
  undoId: null,
  redoId: null,
  isLoaded: false,
  failure: null,
}));

export type Direction = 'undo' | 'redo';

export function nextStep(direction: Direction): UndoStep | undefined {
  const { steps, undoId, redoId } = useUndo.getState();
  return steps.find(({ id }) => id === (direction === 'undo' ? undoId : redoId));
}

export async function refreshUndo(): Promise<void> {
  try {
    useUndo.setState({ ...(await call('undo.list', {})), isLoaded: true, failure: null });
  } catch (error) {
    useUndo.setState({ steps: [], isLoaded: true, failure: describeFailure(error) });
  }
}
