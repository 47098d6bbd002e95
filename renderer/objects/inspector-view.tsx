import {
  ArrowLeft,
  ArrowRight,
  Copy,
  FileX2,
  GitCommitVertical,
  ListTree,
  Search,
  X,
} from 'lucide-react';
import { useEffect, useState, type KeyboardEvent } from 'react';
import type { InspectedSubject, Inspection } from '../../core/service/contract/objects';
import { decodeName, encodeName } from '../../core/service/model/text';
import { onEvent } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { goToCommit } from '../history/navigation';
import { copyText } from '../ui/clipboard';
import { Button, Choice, IconButton, TextInput } from '../ui/controls';
import { shortId } from '../ui/format';
import { usePageInSight } from '../ui/rows-in-sight';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { ObjectLines } from './object-lines';
import './objects.css';
import { closeInspector, inspect, step, useInspector } from './store';

/** The window's own Alt+Left and Alt+Right would move in the history instead. */
function retrace(event: KeyboardEvent): void {
  if (!event.altKey || !/^Arrow(Left|Right)$/.test(event.key)) return;
  event.preventDefault();
  step(event.key === 'ArrowLeft' ? -1 : 1);
}

export default function InspectorView() {
  const { trail, at } = useInspector();
  const subject = trail[at];
  if (!subject) return null;
  return (
    <div className="column objects" onKeyDown={retrace}>
      <div className="pane-bar">
        <IconButton
          icon={ArrowLeft}
          label="Back"
          shortcut="Alt+Left"
          disabled={at === 0}
          onClick={() => step(-1)}
        />
        <IconButton
          icon={ArrowRight}
          label="Forward"
          shortcut="Alt+Right"
          disabled={at === trail.length - 1}
          onClick={() => step(1)}
        />
        <Address
          key={JSON.stringify(subject)}
          revision={'revision' in subject ? subject.revision : ''}
        />
        <Button
          variant="quiet"
          icon={ListTree}
          aria-pressed={'index' in subject}
          onClick={() => inspect({ index: 'all' })}
        >
          Index
        </Button>
        <IconButton icon={X} label="Close the inspector" onClick={closeInspector} />
      </div>
      <Shown key={JSON.stringify(subject)} subject={subject} />
    </div>
  );
}

function Address({ revision }: { revision: string }) {
  const [text, setText] = useState(decodeName(revision));
  return (
    <TextInput
      icon={Search}
      aria-label="Object"
      placeholder="An id or a revision, such as v1.0, HEAD^{tree} or main:README.md"
      value={text}
      onChange={({ target }) => setText(target.value)}
      onKeyDown={({ key }) =>
        key === 'Enter' && text.trim() && inspect({ revision: encodeName(text.trim()) })
      }
    />
  );
}

function Shown({ subject }: { subject: InspectedSubject }) {
  const [version, setVersion] = useState(0);
  useEffect(() => onEvent('repository-changed', () => setVersion((it) => it + 1)), []);
  const { page, setStart } = usePageInSight();
  const { answer, failure } = useAnswer('objects.inspect', { subject, version, ...page });
  // What had the focus has just gone, and the keys must still work.
  const takeFocus = (element: HTMLElement | null) => {
    if (document.activeElement === document.body) element?.focus();
  };
  const isOfConflicts = 'index' in subject && subject.index === 'conflicts';
  const emptyTitle = isOfConflicts ? 'Nothing is in conflict' : `This ${answer?.type} is empty`;
  return (
    <div className="column objects-shown" tabIndex={-1} ref={takeFocus}>
      {failure && <ErrorState title="This object cannot be shown" failure={failure} />}
      {!failure && !answer && <LoadingState label="Reading" />}
      {answer && <Heading {...{ answer, isOfConflicts }} />}
      {answer?.total === 0 && <EmptyState icon={FileX2} title={emptyTitle} />}
      {answer && answer.total > 0 && <ObjectLines answer={answer} onPage={setStart} />}
    </div>
  );
}

function Heading({ answer, isOfConflicts }: { answer: Inspection; isOfConflicts: boolean }) {
  const { type, id, facts, deltaBase } = answer;
  return (
    <header className="objects-heading">
      <div>
        <h2>
          <span className="objects-type">{type}</span>{' '}
          <span className="mono selectable truncate">{id}</span>
        </h2>
        {id && (
          <IconButton
            size="small"
            icon={Copy}
            label="Copy the id"
            onClick={() => copyText(id, 'the id')}
          />
        )}
        <span className="spacer" />
        {id && type === 'commit' && (
          <Button
            size="small"
            icon={GitCommitVertical}
            onClick={() => void goToCommit(id).catch(reportFailure)}
          >
            Show in History
          </Button>
        )}
        {type === 'index' && (
          <Choice
            label="Only conflicts"
            checked={isOfConflicts}
            onChange={(isOn) => inspect({ index: isOn ? 'conflicts' : 'all' })}
          />
        )}
      </div>
      <p className="muted">
        {facts.join(' · ')}
        {deltaBase && ', as a delta of '}
        {deltaBase && (
          <button
            type="button"
            className="objects-link mono"
            onClick={() => inspect({ revision: deltaBase })}
          >
            {shortId(deltaBase)}
          </button>
        )}
      </p>
    </header>
  );
}
