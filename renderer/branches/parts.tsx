import type { ChangeEvent } from 'react';
import type { CommitsBeyond } from '../../core/service/contract/branches';
import type { RefSummary } from '../../core/service/contract/refs';
import { refNameProblem, type NameProblem } from '../../core/service/model/ref-name';
import { displayLine, displayName, encodeName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { RefLabel } from '../refs/ref-label';
import { useRefs } from '../refs/store';
import { Field, TextInput } from '../ui/controls';
import { formatCount, shortId } from '../ui/format';
import './branches.css';

/** A commit, perhaps by way of a ref. */
export interface Place {
  id: string;
  ref?: RefSummary;
}

export function headPlace(): Place | null {
  const { head, refs } = useRefs.getState();
  return head.id === null
    ? null
    : { id: head.id, ref: refs.find(({ name }) => name === head.branch) };
}

export function PlaceLine({ label, place: { id, ref } }: { label: string; place: Place }) {
  const { answer: message = '' } = useAnswer('detail.message', { id });
  return (
    <div className="place">
      <span className="muted">{label}</span>
      {ref && <RefLabel summary={ref} />}
      <span className="truncate spacer">{displayLine(message.trimStart().split('\n', 1)[0])}</span>
      <span className="mono muted">{shortId(id)}</span>
    </div>
  );
}

export function More({ count }: { count: number }) {
  return count > 0 && <li className="muted">and {formatCount(count)} more</li>;
}

export function CommitNames({ beyond: { commits, count } }: { beyond: CommitsBeyond }) {
  return (
    <ul className="named-items selectable" aria-label="Commits">
      {commits.map(({ id, subject }) => (
        <li key={id}>
          <span className="truncate spacer">{displayLine(subject)}</span>
          <span className="mono muted">{shortId(id)}</span>
        </li>
      ))}
      <More count={count - commits.length} />
    </ul>
  );
}

const mostFilesNamed = 8;

export function FileNames({ files }: { files: { path: string; note?: string }[] }) {
  return (
    <ul className="named-items selectable" aria-label="Files">
      {files.slice(0, mostFilesNamed).map(({ path, note }) => (
        <li key={path}>
          <span className="truncate spacer" title={displayName(path)}>
            {displayName(path)}
          </span>
          <span className="muted">{note}</span>
        </li>
      ))}
      <More count={files.length - mostFilesNamed} />
    </ul>
  );
}

/** `except` is a short name that does not count as taken. */
export function useNameProblem(text: string, kind: 'branch' | 'tag', except?: string) {
  const refs = useRefs((state) => state.refs);
  const taken = refs.filter((ref) => ref.kind === kind && ref.shortName !== except);
  return refNameProblem(
    encodeName(text),
    kind,
    taken.map(({ shortName }) => shortName),
  );
}

interface NameFieldProps {
  label?: string;
  placeholder?: string;
  value: string;
  problem: NameProblem | null;
  autoFocus?: boolean;
  onChange: (text: string) => void;
}

/** For the name of a branch or tag. A space becomes a dash. */
export function NameField({
  label = 'Name',
  problem,
  onChange,
  autoFocus = true,
  ...input
}: NameFieldProps) {
  const error = problem?.isUnfinished ? null : problem?.sentence;
  const change = ({ target }: ChangeEvent<HTMLInputElement>) => {
    const { selectionStart, value } = target;
    if (value.includes(' ')) {
      target.value = value.replaceAll(' ', '-');
      target.setSelectionRange(selectionStart, selectionStart);
    }
    onChange(target.value);
  };
  return (
    <div className="name-field">
      <Field label={label} error={error} hint={problem?.sentence || ' '}>
        {(id) => (
          <TextInput
            {...input}
            id={id}
            autoFocus={autoFocus}
            aria-invalid={!!error}
            onChange={change}
            onFocus={({ target }) => target.select()}
          />
        )}
      </Field>
    </div>
  );
}
