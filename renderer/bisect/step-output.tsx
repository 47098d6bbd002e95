import { useLayoutEffect, useRef } from 'react';
import { plainOutput } from '../../core/service/model/text';
import { Dialog, showDialog } from '../ui/dialog';
import { shortId } from '../ui/format';
import type { RunStep } from './run-store';

export function outcomeOf({ result, attempt }: RunStep): string {
  const round = attempt > 1 ? `, run ${attempt}` : '';
  if (!result) return `running${round}`;
  const end =
    result.status !== null ? `status ${result.status}` : result.verdict ? 'out of time' : 'stopped';
  return `${end}${round}, ${result.seconds.toFixed(1)} s`;
}

export function StepOutput({ step: { id, output, result } }: { step: RunStep }) {
  const log = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => log.current?.scrollTo(0, log.current.scrollHeight), [output]);
  return (
    <pre
      ref={log}
      className="bisect-output mono selectable"
      role="log"
      aria-label={`Output on ${shortId(id)}`}
      tabIndex={0}
    >
      {plainOutput(output) || (
        <span className="muted">{result ? 'No output' : 'No output yet'}</span>
      )}
    </pre>
  );
}

export function showOutput(step: RunStep): void {
  void showDialog((close) => (
    <Dialog title={`Output on ${shortId(step.id)}: ${outcomeOf(step)}`} width={760} onClose={close}>
      <StepOutput step={step} />
    </Dialog>
  ));
}
