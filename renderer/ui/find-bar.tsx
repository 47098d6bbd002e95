import { CaseSensitive, ChevronDown, ChevronUp, Search, X } from 'lucide-react';
import type { KeyboardEvent, ReactNode, Ref } from 'react';
import { IconButton, TextInput } from './controls';
import './find-bar.css';

export interface FindQuery {
  text: string;
  matchCase: boolean;
}

interface FindBarProps {
  /** What is searched, such as `Diff`. */
  subject: string;
  placeholder: string;
  input: Ref<HTMLInputElement>;
  query: FindQuery;
  onChange: (query: FindQuery) => void;
  /** Such as `3 of 12`. */
  status: ReactNode;
  /** Absent while nothing matches. */
  onStep?: (by: 1 | -1) => void;
  onClose: () => void;
  /** Further controls. */
  children?: ReactNode;
}

const longestText = 1000;

export function FindBar(props: FindBarProps) {
  const { subject, placeholder, input, query, onChange, status, onStep, onClose, children } = props;
  const onKeyDown = (event: KeyboardEvent) => {
    const isStep = event.key === 'Enter' && !event.ctrlKey && !event.metaKey;
    if (event.key === 'Escape') onClose();
    else if (isStep && event.target instanceof HTMLInputElement) onStep?.(event.shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
  };
  const stepping = { size: 'small', disabled: !onStep } as const;
  return (
    <div className="pane-bar find-bar" role="search" aria-label={subject} onKeyDown={onKeyDown}>
      <TextInput
        ref={input}
        icon={Search}
        aria-label={`Find in ${subject.toLowerCase()}`}
        placeholder={placeholder}
        maxLength={longestText}
        value={query.text}
        onChange={({ target }) => onChange({ ...query, text: target.value })}
        trailing={
          <IconButton
            size="small"
            icon={CaseSensitive}
            label="Match case"
            pressed={query.matchCase}
            onClick={() => onChange({ ...query, matchCase: !query.matchCase })}
          />
        }
      />
      <IconButton
        {...stepping}
        icon={ChevronUp}
        label="Previous match"
        shortcut="Shift+Enter"
        onClick={() => onStep?.(-1)}
      />
      <IconButton
        {...stepping}
        icon={ChevronDown}
        label="Next match"
        shortcut="Enter"
        onClick={() => onStep?.(1)}
      />
      <span className="truncate spacer muted" role="status">
        {status}
      </span>
      {children}
      <IconButton size="small" icon={X} label="Close find" shortcut="Esc" onClick={onClose} />
    </div>
  );
}
