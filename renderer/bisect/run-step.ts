import type { BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { verdictOfStatus } from '../../core/service/model/bisect';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { isInvertedFor, useRun, type RunSettings, type RunStep } from './run-store';

const keptOutput = 200_000;
let lastKey = 0;

export interface Run {
  bisect: BisectSummary;
  settings: RunSettings;
  signal: AbortSignal;
}

function changeStep(key: number, change: (step: RunStep) => Partial<RunStep>): void {
  useRun.setState(({ steps }) => ({
    steps: steps.map((step) => (step.key === key ? { ...step, ...change(step) } : step)),
  }));
}

function judge(status: number | null, { bisect, settings }: Run): Verdict | null {
  const verdict = status !== null ? verdictOfStatus(status) : settings.hangFails ? 'bad' : 'skip';
  if (!isInvertedFor(bisect, useRun.getState())) return verdict;
  return verdict === 'good' ? 'bad' : verdict === 'bad' ? 'good' : verdict;
}

/** Tests one commit. It passes only if every repeat does. */
export async function runStep(run: Run, id: string, lane: number, end?: RunStep['end']) {
  const { command, timeLimitSeconds, repeats } = run.settings;
  const key = ++lastKey;
  const started = performance.now();
  const onUpdate = ({ output }: { output: string }) =>
    changeStep(key, (step) => ({ output: (step.output + output).slice(-keptOutput) }));
  useRun.setState(({ steps }) => ({ steps: [...steps, { key, id, end, output: '', attempt: 1 }] }));
  let status: number | null = 0;
  let result: RunStep['result'];
  const seconds = () => (performance.now() - started) / 1000;
  try {
    for (let attempt = 1; attempt <= repeats && status === 0; attempt++) {
      changeStep(key, () => ({ attempt }));
      const input = { command, commit: id, lane, timeLimitSeconds };
      status = await askingAsNeeded(() =>
        callTrusted('bisect.test', input, { signal: run.signal, onUpdate }),
      );
    }
    result = { status, verdict: judge(status, run), seconds: seconds() };
    return { id, ...result };
  } finally {
    changeStep(key, () => ({
      result: result ?? { status: null, verdict: null, seconds: seconds() },
    }));
  }
}
