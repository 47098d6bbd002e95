import type { RefObject } from 'react';
import type { PlannedStep } from '../../core/service/contract/rebase';
import { groupSteps, joinedMessage } from '../../core/service/model/rebase-steps';
import { TextArea } from '../ui/controls';
import { countOf } from '../ui/format';

interface StepDetailProps {
  steps: readonly PlannedStep[];
  selected?: PlannedStep;
  field: RefObject<HTMLTextAreaElement | null>;
  onChange: (step: PlannedStep) => void;
}

/** The message of the commit that the selected step makes or joins, or its command. */
export function StepDetail({ steps, selected, field, onChange }: StepDetailProps) {
  const shared = { ref: field, className: 'rebase-detail', rows: 3 };
  if (selected?.verb === 'exec') {
    return (
      <TextArea
        {...shared}
        className="rebase-detail mono"
        aria-label="Command"
        placeholder="A shell command, such as npm test. The rebase stops if it fails."
        value={selected.text}
        onChange={({ target }) =>
          onChange({ ...selected, text: target.value.replaceAll('\n', ' ') })
        }
      />
    );
  }
  const { groups } = groupSteps(steps);
  const head = steps.find(
    (step) =>
      groups.has(step.key) &&
      (step === selected || groups.get(step.key)!.some((it) => it === selected)),
  );
  if (!head)
    return (
      <TextArea {...shared} aria-label="Message" disabled value={selected?.commit?.message ?? ''} />
    );
  const joined = groups.get(head.key) ?? [];
  return (
    <TextArea
      {...shared}
      aria-label={
        joined.length > 0
          ? `Message of the ${countOf(joined.length + 1, 'joined commit')}`
          : 'Message'
      }
      placeholder="A commit needs a message"
      value={head.message ?? joinedMessage(head, joined)}
      onChange={({ target }) =>
        onChange({
          ...head,
          verb: head.verb === 'pick' ? 'reword' : head.verb,
          message: target.value,
        })
      }
    />
  );
}
