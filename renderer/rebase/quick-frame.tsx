import { useState, type ReactNode } from 'react';
import type { PlannedStep, RebaseOutline, RebaseRange } from '../../core/service/contract/rebase';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { Awaited } from '../merge/forecast';
import { Choice, Field, TextArea } from '../ui/controls';
import { Dialog, FormDialog } from '../ui/dialog';
import { LoadingState } from '../ui/states';
import { Outlook } from './outlook';
import { PublishedWarning } from './published-warning';
import { ResultGraph } from './result-graph';
import { useRewrite } from './use-rewrite';

const width = 620;

/** One change to the list of steps, with all that a dialog says about it. */
export interface QuickEdit {
  steps: PlannedStep[];
  /** The step to show in the result. */
  key?: number;
  /** Completes the verb, for the toast and the step of undo. */
  what: string;
  fields?: ReactNode;
  /** The user has yet to fill something in. */
  isIncomplete?: boolean;
}

interface QuickFrameProps {
  title: string;
  verb: string;
  past: string;
  range: Pick<RebaseRange, 'from' | 'withParent'>;
  edit: (steps: PlannedStep[]) => QuickEdit;
  close: () => void;
}

/** A rebase in place that changes one thing, keeps merges, and takes stacked branches along. */
export function QuickFrame(props: QuickFrameProps) {
  const range = { ...props.range, keepsMerges: true, updateRefs: true, autosquash: false };
  const { answer: outline, failure } = useAnswer('rebase.outline', range);
  if (outline) return <Form {...props} {...{ range, outline }} />;
  return (
    <Dialog title={props.title} width={width} onClose={props.close}>
      <Awaited failure={failure} />
    </Dialog>
  );
}

function Form({
  title,
  verb,
  past,
  range,
  outline,
  edit,
  close,
}: QuickFrameProps & { outline: RebaseOutline }) {
  const [movesBranches, setMovesBranches] = useState(true);
  const stacked = outline.steps.filter((step) => step.verb === 'update-ref');
  const { steps, key, what, fields, isIncomplete } = edit(
    outline.steps.filter((step) => movesBranches || !stacked.includes(step)),
  );
  const { forecast, failure, canRun, run } = useRewrite(range, outline, steps);
  return (
    <FormDialog
      {...{ title, width }}
      submitLabel={forecast?.conflicts.length ? `${verb} and Resolve` : verb}
      canSubmit={canRun && !isIncomplete}
      onSubmit={() => run(`${verb} ${what}`, `${past} ${what}`)}
      onClose={close}
    >
      {fields}
      <div className="rebase-pane rebase-quick">
        {!forecast && !failure && <LoadingState label="Looking ahead" />}
        {forecast && !forecast.problem && (
          <ResultGraph {...{ outline, steps, forecast }} selected={key} />
        )}
      </div>
      {stacked.length > 0 && (
        <Choice
          label={`Move ${stacked.map(({ text }) => displayName(text.replace('refs/heads/', ''))).join(', ')} along`}
          checked={movesBranches}
          onChange={setMovesBranches}
        />
      )}
      {failure && <Awaited failure={failure} />}
      {forecast && <Outlook forecast={forecast} idle="Nothing changes yet." />}
      <PublishedWarning published={forecast?.published} />
    </FormDialog>
  );
}

interface MessageBoxProps {
  label?: string;
  rows?: number;
  autoFocus?: boolean;
  value: string;
  onChange: (text: string) => void;
}

export function MessageBox({ label = 'Message', rows = 5, onChange, ...rest }: MessageBoxProps) {
  return (
    <Field label={label}>
      {(id) => (
        <TextArea {...{ id, rows, ...rest }} onChange={({ target }) => onChange(target.value)} />
      )}
    </Field>
  );
}
