import { create } from 'zustand';
import type { HealthReport, Storage, Weights } from '../../core/service/contract/health';
import type { Progress } from '../../core/service/contract/call';
import type { Failure } from '../../core/service/contract/values';
import { showView } from '../app/store';

export const viewId = 'health';

/** The last outcome of something that takes time, and how far the next has come. */
export interface Reading<Answer> {
  answer?: Answer;
  failure?: Failure;
  progress?: Progress;
  cancel?: () => void;
}

export interface Readings {
  report: Reading<HealthReport>;
  storage: Reading<Storage>;
  weights: Reading<Weights>;
  /** A repair or an optimisation, and what it came to, as a sentence. */
  repair: Reading<{ text: string; isSuccess: boolean }>;
  upkeep: Reading<string>;
}

export const nothingRead: Readings = {
  report: {},
  storage: {},
  weights: {},
  repair: {},
  upkeep: {},
};

export const useHealth = create(() => ({ isOpen: false, ...nothingRead }));

export function showHealth(): void {
  useHealth.setState({ isOpen: true });
  showView(viewId);
}
