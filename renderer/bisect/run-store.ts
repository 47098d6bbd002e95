import { create } from 'zustand';
import type { BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { getPreference, setPreference } from '../api/preferences';
import { repositoryPreferenceKey } from '../app/store';

export interface RunSettings {
  command: string;
  /** 0 for none. */
  timeLimitSeconds: number;
  /** A test that runs out of time is otherwise skipped. */
  hangFails: boolean;
  repeats: number;
  /** How many commits to test at once, where there are temporary worktrees. */
  lanes: number;
  checksEnds: boolean;
}

/** One commit's turn, with all its repeats. */
export interface RunStep {
  key: number;
  id: string;
  /** Set for the check of a known end. */
  end?: 'good' | 'bad';
  output: string;
  attempt: number;
  /** Unset while it runs. The status is null after the time limit or a stop, and the verdict null for no answer. */
  result?: { status: number | null; verdict: Verdict | null; seconds: number };
}

interface RunState {
  phase: 'idle' | 'running' | 'pausing' | 'paused';
  steps: RunStep[];
  /** Why the last run ended early. */
  problem: string | null;
  /** Success means the new state, as when a test passes once a bug is fixed. Null leaves it to the terms. */
  isInverted: boolean | null;
}

export const idleRun: RunState = { phase: 'idle', steps: [], problem: null, isInverted: null };
export const useRun = create(() => idleRun);

export const isUnderWay = ({ phase }: RunState) => phase === 'running' || phase === 'pausing';

export function isInvertedFor({ terms }: BisectSummary, { isInverted }: RunState): boolean {
  return isInverted ?? terms.bad === 'fixed';
}

export const settingsKey = () => repositoryPreferenceKey('bisectRun');

export function runSettings(): RunSettings {
  const usual = {
    command: '',
    timeLimitSeconds: 0,
    hangFails: false,
    repeats: 1,
    lanes: 1,
    checksEnds: true,
  };
  return { ...usual, ...getPreference<Partial<RunSettings>>(settingsKey(), {}) };
}

export function editSettings(change: Partial<RunSettings>): void {
  setPreference(settingsKey(), { ...runSettings(), ...change });
}
