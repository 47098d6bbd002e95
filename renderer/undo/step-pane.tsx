import { ArrowRight, Minus, Pencil, Plus, Redo2, Trash2, Undo2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import type {
  ChangedThing,
  ChangeGroup,
  StepDetail,
  UndoStep,
} from '../../core/service/contract/undo';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { Button, IconButton } from '../ui/controls';
import { describeFailure } from '../ui/failure';
import { countOf, formatCount, formatDateTime } from '../ui/format';
import { LoadingState, Notice } from '../ui/states';
import { forget } from './forgetting';
import { useUndo } from './store';
import { turnSteps } from './turning';

const groupTitles: Record<ChangeGroup, string> = {
  refs: 'Branches and tags',
  stashes: 'Stashes',
  files: 'Working files',
  staged: 'Index',
  settings: 'Settings',
  state: 'Git’s own files',
};
const kindIcons = { added: Plus, changed: Pencil, removed: Minus };
const stoppedBy = { failed: 'It failed', killed: 'Plait was stopped' };

export function StepPane({ step }: { step: UndoStep }) {
  const { title, time, outcome, problem } = step;
  return (
    <section className="undo-pane" aria-label="What it changed">
      <header>
        <h3 className="selectable">{displayLine(title)}</h3>
        <p className="muted undo-small">
          {formatDateTime(time)}
          {step.isUndone && ' · Undone'}
        </p>
      </header>
      <div className="undo-changes" tabIndex={0}>
        {(outcome === 'failed' || outcome === 'killed') && (
          <Notice tone="warning">
            {stoppedBy[outcome]} part of the way. This is what it had done.
          </Notice>
        )}
        {problem ? (
          <Notice tone="warning">{displayLine(problem)}</Notice>
        ) : (
          <Changes id={step.id} />
        )}
      </div>
      <StepButtons step={step} />
    </section>
  );
}

function StepButtons({ step }: { step: UndoStep }) {
  const steps = useUndo((state) => state.steps);
  const [direction, verb, icon] = step.isUndone
    ? (['redo', 'Redo', Redo2] as const)
    : (['undo', 'Undo', Undo2] as const);
  const inOrder = step.isUndone ? [...steps].reverse() : steps;
  const upToHere = inOrder
    .slice(0, inOrder.indexOf(step) + 1)
    .filter(({ isUndone, problem }) => isUndone === step.isUndone && !problem);
  const isNext = upToHere.length === 1;
  return (
    <footer>
      <IconButton icon={Trash2} label="Forget This Operation" onClick={() => forget(step)} />
      <span className="spacer" />
      {!step.problem && !isNext && (
        <Button onClick={() => void turnSteps(direction, [step])}>{verb} Only This</Button>
      )}
      {!step.problem && (
        <Button variant="primary" icon={icon} onClick={() => void turnSteps(direction, upToHere)}>
          {isNext ? verb : `${verb} ${countOf(upToHere.length, 'Operation')}`}
        </Button>
      )}
    </footer>
  );
}

function Changes({ id }: { id: string }) {
  const [answer, setAnswer] = useState<StepDetail | Failure>();
  useEffect(() => {
    const request = new AbortController();
    call('undo.describe', { id }, request).then(setAnswer, (error) => {
      if (!request.signal.aborted) setAnswer(describeFailure(error));
    });
    return () => request.abort();
  }, [id]);
  if (!answer) return <LoadingState label="Reading what it changed" />;
  if ('code' in answer) return <Notice tone="danger">{answer.message}</Notice>;
  return answer.groups.map(({ group, things, total }) => (
    <div key={group}>
      <h4>
        {groupTitles[group]} <span className="muted">{formatCount(total)}</span>
      </h4>
      <ul className="selectable" aria-label={groupTitles[group]}>
        {things.map((thing, nth) => (
          <Thing
            key={nth}
            {...thing}
            name={group === 'refs' ? thing.name.replace(/^refs\/(heads\/)?/, '') : thing.name}
          />
        ))}
        {total > things.length && (
          <li className="muted">And {formatCount(total - things.length)} more.</li>
        )}
      </ul>
    </div>
  ));
}

function Thing({ name, kind, from, to }: ChangedThing) {
  const Icon = kindIcons[kind];
  return (
    <li>
      <Icon size={12} className={kind} role="img" aria-label={kind} />
      <span className="truncate spacer" title={displayName(name)}>
        {displayName(name)}
      </span>
      {from && <span className="truncate mono muted">{displayName(from)}</span>}
      {from && to && <ArrowRight size={12} role="img" aria-label="to" />}
      {to && <span className="truncate mono">{displayName(to)}</span>}
    </li>
  );
}
