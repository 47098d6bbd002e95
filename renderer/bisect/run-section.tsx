import { Pause, Play, Settings2, Square, SquareTerminal } from 'lucide-react';
import { useState, type FormEvent } from 'react';
import type { BisectSummary } from '../../core/service/contract/bisect';
import { usePreference } from '../api/preferences';
import { Button, Choice, IconButton, TextInput } from '../ui/controls';
import { TextField } from '../ui/fields';
import { shortId } from '../ui/format';
import { Notice, Spinner } from '../ui/states';
import { pauseRun, startRun, stopRun } from './run';
import {
  editSettings,
  isInvertedFor,
  isUnderWay,
  runSettings,
  settingsKey,
  useRun,
  type RunStep,
} from './run-store';
import { Section } from './section';
import { outcomeOf, showOutput, StepOutput } from './step-output';
import { useBisect, wordOf } from './store';

export function RunSection({ bisect }: { bisect: BisectSummary }) {
  usePreference(settingsKey(), null);
  const { command } = runSettings();
  const run = useRun();
  const isBusy = useBisect((state) => state.isBusy);
  const [showsOptions, setShowsOptions] = useState(false);
  const isRunning = isUnderWay(run);
  const canRun = !isRunning && !isBusy && command.trim() !== '';
  const running = run.steps.filter(({ result }) => !result);
  const shown = running.length > 0 ? running : isRunning || run.problem ? run.steps.slice(-1) : [];
  const checks = run.steps
    .filter((step) => step.end)
    .slice(-2)
    .filter((step) => !shown.includes(step));
  const [passed, failed] = isInvertedFor(bisect, run)
    ? (['bad', 'good'] as const)
    : (['good', 'bad'] as const);
  const submit = (event: FormEvent) => {
    event.preventDefault();
    if (!canRun) return;
    setShowsOptions(false);
    startRun();
  };
  const options = (
    <IconButton
      size="small"
      icon={Settings2}
      label="Options of the run"
      pressed={showsOptions}
      disabled={isRunning}
      onClick={() => setShowsOptions(!showsOptions)}
    />
  );
  return (
    <Section title="Run automatically" startsOpen={command !== ''}>
      <form className="bisect-stack" onSubmit={submit}>
        <TextInput
          className="mono"
          icon={SquareTerminal}
          trailing={options}
          aria-label="Test command"
          placeholder="npm test"
          readOnly={isRunning}
          value={command}
          onChange={({ target }) => editSettings({ command: target.value })}
        />
        {showsOptions && <Options bisect={bisect} />}
        <div className="bisect-line">
          {isRunning ? (
            <Button key="pause" icon={Pause} disabled={run.phase === 'pausing'} onClick={pauseRun}>
              {run.phase === 'pausing' ? 'Pausing after this test' : 'Pause'}
            </Button>
          ) : (
            <Button key="run" type="submit" variant="primary" icon={Play} disabled={!canRun}>
              {run.phase === 'paused' ? 'Resume' : 'Run'}
            </Button>
          )}
          {run.phase === 'idle' ? (
            <span className="field-hint bisect-wrap">
              Exit 0 is {wordOf(passed, bisect)}, 125 skips, others up to 127 are{' '}
              {wordOf(failed, bisect)}.
            </span>
          ) : (
            <Button icon={Square} onClick={() => void stopRun()}>
              Stop
            </Button>
          )}
        </div>
      </form>
      {run.problem && <Notice tone="danger">{run.problem}</Notice>}
      {checks.map((step) => (
        <StepLine key={step.key} {...{ step, bisect }} />
      ))}
      {shown.map((step) => (
        <div key={step.key}>
          <StepLine {...{ step, bisect }} />
          <StepOutput step={step} />
        </div>
      ))}
    </Section>
  );
}

function StepLine({ step, bisect }: { step: RunStep; bisect: BisectSummary }) {
  return (
    <button
      type="button"
      className="bisect-link bisect-step"
      title="Show the output"
      onClick={() => showOutput(step)}
    >
      {step.result ? <SquareTerminal size={14} aria-hidden /> : <Spinner />}
      <span className="mono">{shortId(step.id)}</span>
      <span className="truncate spacer">{step.end && `the ${wordOf(step.end, bisect)} end`}</span>
      <span>{outcomeOf(step)}</span>
    </button>
  );
}

interface CountProps {
  label: string;
  name: 'timeLimitSeconds' | 'repeats' | 'lanes';
  least: number;
  most: number;
  disabled?: boolean;
}

/** Empty stands for the least. */
function Count({ label, name, least, most, disabled }: CountProps) {
  const saved = runSettings()[name];
  const [text, setText] = useState(saved > least ? String(saved) : '');
  const change = (typed: string) => {
    const count = Math.min(most, Number(typed.replace(/\D/g, '')));
    setText(count ? String(count) : '');
    editSettings({ [name]: Math.max(least, count) });
  };
  return (
    <TextField
      label={label}
      inputMode="numeric"
      placeholder={least ? String(least) : 'None'}
      disabled={disabled}
      value={disabled ? '' : text}
      onChange={change}
    />
  );
}

function Options({ bisect }: { bisect: BisectSummary }) {
  const { hangFails, checksEnds, timeLimitSeconds } = runSettings();
  const isInverted = useRun((run) => isInvertedFor(bisect, run));
  const hasWorktrees = bisect.place === 'worktree';
  return (
    <>
      <div className="bisect-pair">
        <Count label="Time limit (s)" name="timeLimitSeconds" least={0} most={86_400} />
        <Count label="Repeats" name="repeats" least={1} most={1000} />
        <Count label="At once" name="lanes" least={1} most={16} disabled={!hasWorktrees} />
      </div>
      <p className="field-hint">
        A commit passes only if every repeat does.
        {!hasWorktrees && ' Testing several at once takes a bisect in a temporary worktree.'}
      </p>
      <Choice
        label="Check both known ends first"
        checked={checksEnds}
        onChange={(checked) => editSettings({ checksEnds: checked })}
      />
      <Choice
        label="Running out of time is a failure"
        hint="Otherwise the commit is skipped."
        disabled={timeLimitSeconds === 0}
        checked={hangFails}
        onChange={(checked) => editSettings({ hangFails: checked })}
      />
      <Choice
        label={`Exit 0 means ${wordOf('bad', bisect)}`}
        checked={isInverted}
        onChange={(checked) => useRun.setState({ isInverted: checked })}
      />
    </>
  );
}
