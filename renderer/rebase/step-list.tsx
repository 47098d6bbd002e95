import { useLayoutEffect, useRef, useState, type KeyboardEvent, type PointerEvent } from 'react';
import type { CommitVerb, PlannedStep, RebaseForecast } from '../../core/service/contract/rebase';
import { withStepMoved } from '../../core/service/model/rebase-steps';
import { isMovable, isRemovable, StepRow, titleOf, verbsFor } from './step-row';

const dragThreshold = 4;

interface StepListProps {
  /** Oldest first. They are shown newest first, as in the graph. */
  steps: readonly PlannedStep[];
  fates: RebaseForecast['fates'];
  selected?: number;
  onSelect: (key: number) => void;
  onChange: (steps: PlannedStep[]) => void;
  onVerb: (step: PlannedStep, verb: CommitVerb) => void;
  onAdd: (verb: 'exec' | 'break') => void;
}

/** A label says nothing that the result's graph does not. */
export const shownSteps = (steps: readonly PlannedStep[]) => {
  const hasMerges = steps.some(({ isMerge }) => isMerge);
  return steps.filter(({ verb }) => verb !== 'label' && (hasMerges || verb !== 'reset')).reverse();
};

export function StepList({
  steps,
  fates,
  selected,
  onSelect,
  onChange,
  onVerb,
  onAdd,
}: StepListProps) {
  const list = useRef<HTMLOListElement>(null);
  const pressedAt = useRef<number | null>(null);
  const wantsFocus = useRef(true);
  const [isDragging, setDragging] = useState(false);
  const [news, setNews] = useState('');
  const rows = shownSteps(steps);
  const at = rows.findIndex(({ key }) => key === selected);
  const current = rows[at] as PlannedStep | undefined;

  // A row that is moved in the page loses the focus.
  useLayoutEffect(() => {
    const row = list.current!.children[at] as HTMLElement | undefined;
    row?.scrollIntoView({ block: 'nearest' });
    if (wantsFocus.current) row?.focus({ preventScroll: true });
    wantsFocus.current = false;
  }, [at, selected]);

  const select = (row: number) => {
    const step = rows[Math.max(0, Math.min(rows.length - 1, row))];
    wantsFocus.current = step !== current;
    onSelect(step.key);
  };
  const moveTo = (row: number) => {
    // Nothing comes before the step that starts the first line.
    const last = rows.length - (rows.at(-1)?.verb === 'reset' ? 2 : 1);
    const target = rows[Math.max(0, Math.min(last, row))];
    if (!current || !isMovable(current) || target === current) return;
    wantsFocus.current = true;
    onChange(withStepMoved(steps, current.key, steps.indexOf(target)));
    setNews(`${titleOf(current)} is now ${rows.indexOf(target) + 1} of ${rows.length}`);
  };
  const remove = () => {
    select(at + (at + 1 < rows.length ? 1 : -1));
    onChange(steps.filter((step) => step !== current));
  };

  const onKeyDown = (event: KeyboardEvent) => {
    const { key, altKey, ctrlKey, metaKey } = event;
    if (!current || ctrlKey || metaKey || event.target instanceof HTMLSelectElement) return;
    const row = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: rows.length - 1 }[key];
    const isDelete = key === 'Delete' || key === 'Backspace';
    const verb = verbsFor(current).find((it) => it[0] === (isDelete ? 'd' : key.toLowerCase()));
    if (row !== undefined) (altKey ? moveTo : select)(row);
    else if (verb) onVerb(current, verb);
    else if (isDelete && isRemovable(current)) remove();
    else if (key === 'x' || key === 'b') onAdd(key === 'x' ? 'exec' : 'break');
    else return;
    event.preventDefault();
  };

  const onPointerDown = ({ target, button, clientY }: PointerEvent) => {
    const row = (target as Element).closest<HTMLElement>('[data-key]');
    if (!row || button !== 0) return;
    onSelect(Number(row.dataset.key));
    pressedAt.current = (target as Element).closest('select, button') ? null : clientY;
  };
  const endDrag = () => {
    pressedAt.current = null;
    setDragging(false);
  };
  const onPointerMove = ({ clientY, pointerId, buttons }: PointerEvent) => {
    if (pressedAt.current === null || !current || !isMovable(current)) return;
    if (buttons === 0) return endDrag();
    if (!isDragging && Math.abs(clientY - pressedAt.current) < dragThreshold) return;
    const view = list.current!;
    view.setPointerCapture(pointerId);
    setDragging(true);
    const { top, height } = view.children[0].getBoundingClientRect();
    moveTo(Math.floor((clientY - top) / height));
  };

  return (
    <>
      <ol
        ref={list}
        className={`rebase-steps ${isDragging ? 'dragging' : ''}`}
        aria-label="Steps"
        {...{ onKeyDown, onPointerDown, onPointerMove }}
        onPointerUp={endDrag}
        onPointerCancel={endDrag}
      >
        {rows.map((step) => (
          <StepRow
            key={step.key}
            step={step}
            fate={fates[step.key]}
            isSelected={step === current}
            isDragged={isDragging && step === current}
            onVerb={(verb) => onVerb(step, verb)}
            onMove={(by) => moveTo(at - by)}
            onRemove={remove}
          />
        ))}
      </ol>
      <span className="visually-hidden" role="status">
        {news}
      </span>
    </>
  );
}
