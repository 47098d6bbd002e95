import { CircleAlert, History } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent } from 'react';
import type { UndoStep } from '../../core/service/contract/undo';
import { displayLine, displayName } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { countOf, formatAge, formatCount } from '../ui/format';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import { rowAfterKey } from '../ui/virtual-rows';
import { forget } from './forgetting';
import { StepPane } from './step-pane';
import { useUndo } from './store';
import './undo.css';

export function OperationsDialog({ onClose }: { onClose: () => void }) {
  return (
    <Dialog title="Operations" width={880} onClose={onClose}>
      <div className="undo-frame">
        <Operations />
      </div>
    </Dialog>
  );
}

function Operations() {
  const { steps, undoId, isLoaded, failure } = useUndo();
  const [chosenId, setChosenId] = useState(undoId);
  if (!isLoaded) return <LoadingState label="Reading the operations" />;
  if (failure) return <ErrorState title="The operations could not be read" failure={failure} />;
  if (steps.length === 0) {
    return (
      <EmptyState icon={History} title="Nothing to undo yet">
        Whatever you change with Plait is listed here and can be taken back, also after a restart.
      </EmptyState>
    );
  }
  const selected = steps.find(({ id }) => id === chosenId) ?? steps[0];
  return (
    <>
      <div className="undo-side">
        <StepList selected={selected} onSelect={setChosenId} />
        <div className="undo-side-foot">
          <span className="spacer muted">{countOf(steps.length, 'operation')}</span>
          <Button variant="quiet" size="small" onClick={() => forget()}>
            Forget All…
          </Button>
        </div>
      </div>
      <StepPane key={selected.id} step={selected} />
    </>
  );
}

function StepList({ selected, onSelect }: { selected: UndoStep; onSelect: (id: string) => void }) {
  const { steps, undoId } = useUndo();
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    list.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
  }, [selected.id]);
  const onKeyDown = (event: KeyboardEvent) => {
    const row = rowAfterKey(event.key, steps.indexOf(selected), steps.length, 8);
    if (row === null) return;
    event.preventDefault();
    onSelect(steps[row].id);
  };
  return (
    <ul
      ref={list}
      className="undo-steps"
      role="listbox"
      aria-label="Operations, newest first"
      aria-activedescendant={`step-${selected.id}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {steps.map((step) => (
        <li
          key={step.id}
          id={`step-${step.id}`}
          role="option"
          aria-selected={step === selected}
          className={`${step.isUndone ? 'undone' : ''} ${step.id === undoId ? 'current' : ''}`}
          onClick={() => onSelect(step.id)}
        >
          <span className="undo-node" />
          <span className="truncate undo-title">{displayLine(step.title)}</span>
          <span className="muted undo-small">{formatAge(step.time)}</span>
          <Gist step={step} />
        </li>
      ))}
    </ul>
  );
}

function Gist({ step: { touched, outcome, isUndone, problem } }: { step: UndoStep }) {
  const trouble = problem
    ? 'Cannot be undone'
    : outcome !== 'finished' && 'Stopped part of the way';
  const more = touched.total - touched.names.length;
  const names =
    touched.names.map(displayName).join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
  const parts = [isUndone && 'Undone', trouble, names];
  return (
    <span className="truncate muted undo-small undo-gist">
      {trouble && <CircleAlert size={12} aria-hidden />}
      {parts.filter(Boolean).join(' · ') || 'Git’s own files'}
    </span>
  );
}
