import type { ComponentProps, KeyboardEvent, ReactNode } from 'react';
import { displayName } from '../../core/service/model/text';
import '../merge/merge.css';
import { useRefs } from '../refs/store';
import { Field, TextInput } from '../ui/controls';
import './remotes.css';

interface TextFieldProps extends Omit<ComponentProps<typeof TextInput>, 'onChange'> {
  label: string;
  hint?: ReactNode;
  error?: string | null;
  onChange: (text: string) => void;
}

export function TextField({ label, hint, error, onChange, ...input }: TextFieldProps) {
  return (
    <Field label={label} hint={hint} error={error}>
      {(id) => (
        <TextInput
          {...input}
          id={id}
          aria-invalid={!!error}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

interface SelectFieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  /** Its options. */
  children?: ReactNode;
}

/** As in a text field. A closed list would only open. */
function submitOnEnter(event: KeyboardEvent<HTMLSelectElement>): void {
  if (event.key !== 'Enter') return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}

export function SelectField({ label, value, onChange, children }: SelectFieldProps) {
  return (
    <Field label={label}>
      {(id) => (
        <select
          id={id}
          className="merge-select"
          value={value}
          onChange={({ target }) => onChange(target.value)}
          onKeyDown={submitOnEnter}
        >
          {children}
        </select>
      )}
    </Field>
  );
}

export function RemoteField({ children, ...field }: SelectFieldProps) {
  const remotes = useRefs((state) => state.remotes);
  return (
    <SelectField {...field}>
      {children}
      {remotes.map((name) => (
        <option key={name} value={name}>
          {displayName(name)}
        </option>
      ))}
    </SelectField>
  );
}

export function MoreOptions({ isOpen, children }: { isOpen?: boolean; children: ReactNode }) {
  return (
    <details className="merge-more" open={isOpen}>
      <summary>More options</summary>
      <div>{children}</div>
    </details>
  );
}

/** Undefined for no text, and NaN for what is no whole number from 1. */
export function parseCount(text: string): number | undefined {
  if (text.trim() === '') return undefined;
  return /^\s*[1-9]\d{0,8}\s*$/.test(text) ? Number(text) : NaN;
}

export const notACount = 'Give a whole number, 1 or more.';
