import { ArrowRight, CircleCheck, Pause, SquareTerminal } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type {
  CommitVerb,
  PlannedStep,
  RebaseOutline,
  RebaseRange,
} from '../../core/service/contract/rebase';
import { unusedKey } from '../../core/service/model/rebase-steps';
import { displayLine } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { Awaited } from '../merge/forecast';
import { useRefs } from '../refs/store';
import { Button, Choice } from '../ui/controls';
import { askToConfirm, Dialog, FormDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { EmptyState, LoadingState } from '../ui/states';
import { Outlook } from './outlook';
import { PublishedWarning } from './published-warning';
import './rebase.css';
import { ResultGraph } from './result-graph';
import { StepDetail } from './step-detail';
import { shownSteps, StepList } from './step-list';
import { useRewrite } from './use-rewrite';

interface RebaseDialogProps {
  range: RebaseRange;
  /** Asks for a branch, and gives its full name. */
  chooseBase: () => Promise<string | undefined>;
  close: () => void;
}

const width = 1000;

export function RebaseDialog({ range: asked, chooseBase, close }: RebaseDialogProps) {
  const [range, setRange] = useState(asked);
  const { answer: outline, failure, isCurrent } = useAnswer('rebase.outline', range);
  if (!outline) {
    return (
      <Dialog title="Rebase" width={width} onClose={close}>
        <Awaited failure={failure} />
      </Dialog>
    );
  }
  const onRange = (change: RebaseRange) => setRange({ ...range, ...change });
  return <Planner {...{ range, outline, isCurrent, onRange, chooseBase, close }} />;
}

const optionLabels = {
  keepsMerges: (count: number) => `Keep ${countOf(count, 'merge')}`,
  updateRefs: (count: number) =>
    `Move ${countOf(count, 'stacked branch', 'stacked branches')} along`,
  autosquash: (count: number) =>
    `Join ${countOf(count, 'fixup commit')} to ${count === 1 ? 'its target' : 'their targets'}`,
};
const optionNames = Object.keys(optionLabels) as (keyof typeof optionLabels)[];

function Pane({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ReactNode;
  children: ReactNode;
}) {
  return (
    <section className="rebase-pane">
      <header>
        <h3 className="spacer truncate">{title}</h3>
        {tools}
      </header>
      {children}
    </section>
  );
}

interface PlannerProps extends RebaseDialogProps {
  outline: RebaseOutline;
  isCurrent: boolean;
  onRange: (change: RebaseRange) => void;
}

function Planner({ range, outline, isCurrent, onRange, chooseBase, close }: PlannerProps) {
  const [arranged, setArranged] = useState<{ outline: RebaseOutline; steps: PlannedStep[] }>();
  const [chosen, setChosen] = useState<number>();
  const field = useRef<HTMLTextAreaElement>(null);
  const isElsewhere = useRefs(({ head }) => !!range.branch && range.branch !== head.branch);
  const isArranged = arranged?.outline === outline;
  const steps = isArranged ? arranged.steps : outline.steps;
  const rows = shownSteps(steps);
  const selected = rows.find(({ key }) => key === chosen) ?? rows.at(0);
  const {
    forecast,
    failure,
    canRun,
    run,
    isCurrent: isForeseen,
  } = useRewrite(range, outline, steps);

  const onChange = (changed: PlannedStep[]) => setArranged({ outline, steps: changed });
  const replace = (step: PlannedStep) =>
    onChange(steps.map((it) => (it.key === step.key ? step : it)));
  const thenType = (change: () => void) => {
    flushSync(change);
    field.current?.focus();
  };
  const onVerb = (step: PlannedStep, verb: CommitVerb) => {
    const change = () =>
      replace({
        ...step,
        verb,
        amends: false,
        message: verb === 'pick' ? undefined : step.message,
      });
    if (verb === 'reword') thenType(change);
    else change();
  };
  const onAdd = (verb: 'exec' | 'break') =>
    thenType(() => {
      const [key, at] = [unusedKey(steps), selected ? steps.indexOf(selected) + 1 : steps.length];
      onChange([...steps.slice(0, at), { key, verb, text: '' }, ...steps.slice(at)]);
      setChosen(key);
    });
  const mayDiscard = async () =>
    !isArranged ||
    askToConfirm({
      title: 'Discard your arrangement?',
      body: 'The order, the steps and the messages that you set here will be lost.',
      confirmLabel: 'Discard',
      danger: true,
    });
  const changeRange = async (change: RebaseRange) => (await mayDiscard()) && onRange(change);
  const hasRun = useRef(false);

  const { base, alreadyUpstream, options } = outline;
  const branch = displayLine(outline.branch);
  const baseName = base ? displayLine(base.name ?? shortId(base.id)) : 'a new root';
  const what = range.onto ? `${branch} onto ${baseName}` : branch;
  const commitCount = outline.steps.filter(({ id }) => id).length;
  const verb = `${isElsewhere ? 'Switch, then ' : ''}Rebase`;
  return (
    <FormDialog
      title={range.onto ? `Rebase ${what}` : `Rebase ${branch} interactively`}
      width={width}
      submitLabel={forecast?.conflicts.length ? `${verb} and Resolve` : verb}
      canSubmit={canRun && isCurrent}
      onSubmit={async () => {
        await run(`Rebase ${what}`, `Rebased ${what}`);
        hasRun.current = true;
      }}
      onClose={() => (hasRun.current ? close() : void mayDiscard().then((may) => may && close()))}
    >
      <div className="rebase-ends">
        <strong className="truncate">{countOf(commitCount, 'commit')}</strong>
        <ArrowRight size={14} role="img" aria-label="onto" />
        <Button
          size="small"
          title="Choose another base"
          onClick={() => void chooseBase().then((onto) => !!onto && changeRange({ onto }))}
        >
          <span className="truncate">{baseName}</span>
        </Button>
        <span className="spacer" />
        {optionNames
          .filter((name) => options[name].count > 0)
          .map((name) => (
            <Choice
              key={name}
              label={optionLabels[name](options[name].count)}
              checked={options[name].isOn}
              onChange={(isOn) => void changeRange({ [name]: isOn })}
            />
          ))}
      </div>
      <div className="rebase-panes" aria-busy={!isForeseen}>
        <Pane
          title="Steps, newest first"
          tools={
            <>
              <Button
                size="small"
                variant="quiet"
                icon={SquareTerminal}
                title="Run a command after the selected step (X)"
                onClick={() => onAdd('exec')}
              >
                Add Command
              </Button>
              <Button
                size="small"
                variant="quiet"
                icon={Pause}
                title="Pause after the selected step (B)"
                onClick={() => onAdd('break')}
              >
                Add Pause
              </Button>
            </>
          }
        >
          {rows.length === 0 ? (
            <EmptyState icon={CircleCheck} title="No commit to replay">
              {branch} has nothing that {baseName} lacks.
            </EmptyState>
          ) : (
            <StepList
              {...{ steps, onChange, onVerb, onAdd }}
              fates={forecast?.fates ?? {}}
              selected={selected?.key}
              onSelect={setChosen}
            />
          )}
          <p className="rebase-keys truncate">
            Drag, or Alt+↑ ↓, to reorder. P pick, R reword, E edit, S squash, F fixup, D drop.
          </p>
        </Pane>
        <Pane title="Result">
          {!forecast && !failure && <LoadingState label="Looking ahead" />}
          {forecast && !forecast.problem && (
            <ResultGraph {...{ outline, steps, forecast }} selected={selected?.key} />
          )}
          {alreadyUpstream.length > 0 && (
            <p
              className="rebase-keys truncate"
              title={alreadyUpstream.map(({ subject }) => displayLine(subject)).join('\n')}
            >
              Left out, as {baseName} has{' '}
              {alreadyUpstream.length === 1
                ? `it: ${displayLine(alreadyUpstream[0].subject)}`
                : `them: ${countOf(alreadyUpstream.length, 'commit')}`}
            </p>
          )}
        </Pane>
        <StepDetail {...{ steps, selected, field }} onChange={replace} />
        <div className="rebase-outlook">
          {failure && <Awaited failure={failure} />}
          {forecast && (
            <Outlook
              forecast={forecast}
              idle="Nothing changes yet. Reorder the commits, or choose what to do with each."
            />
          )}
        </div>
      </div>
      <PublishedWarning published={forecast?.published} />
    </FormDialog>
  );
}
