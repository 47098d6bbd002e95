import { ChevronDown, ChevronRight } from 'lucide-react';
import type { ComponentProps, KeyboardEvent, ReactNode } from 'react';
import { Field, TextInput } from './controls';
import './fields.css';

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
          id={id}
          aria-invalid={!!error}
          aria-describedby={error || hint ? `${id}-note` : undefined}
          {...input}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

/** Props for the input of a path, which shows its end, since that is what tells paths apart. */
export function asPath(): Pick<TextFieldProps, 'className' | 'ref' | 'onBlur'> {
  const showEnd = (input: HTMLInputElement | null) => {
    if (input && input !== document.activeElement) input.scrollLeft = input.scrollWidth;
  };
  return {
    className: 'is-path',
    ref: showEnd,
    // The browser scrolls back to the start after this.
    onBlur: ({ target }) => requestAnimationFrame(() => showEnd(target)),
  };
}

interface SelectProps extends Omit<ComponentProps<'select'>, 'onChange'> {
  value: string;
  onChange: (value: string) => void;
}

/** As in a text field. A closed list would only open. */
function submitOnEnter(event: KeyboardEvent<HTMLSelectElement>): void {
  const { form } = event.currentTarget;
  if (event.key !== 'Enter' || !form) return;
  event.preventDefault();
  form.requestSubmit();
}

export function Select({ onChange, className = '', ...rest }: SelectProps) {
  return (
    <span className={`select ${className}`}>
      <select
        {...rest}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={submitOnEnter}
      />
      <ChevronDown size={13} aria-hidden />
    </span>
  );
}

export interface SelectFieldProps extends SelectProps {
  label: string;
}

export function SelectField({ label, ...select }: SelectFieldProps) {
  return <Field label={label}>{(id) => <Select id={id} {...select} />}</Field>;
}

interface DisclosureProps {
  title: ReactNode;
  isOpen?: boolean;
  children: ReactNode;
}

export function Disclosure({ title, isOpen, children }: DisclosureProps) {
  return (
    <details className="disclosure" open={isOpen}>
      <summary>
        <ChevronRight size={14} aria-hidden />
        {title}
      </summary>
      <div>{children}</div>
    </details>
  );
}

export function MoreOptions(props: Omit<DisclosureProps, 'title'>) {
  return <Disclosure title="More options" {...props} />;
}

/** Undefined for no text, and NaN for what is no whole number from 1. */
export function parseCount(text: string): number | undefined {
  if (text.trim() === '') return undefined;
  return /^\s*[1-9]\d{0,8}\s*$/.test(text) ? Number(text) : NaN;
}

export const notACount = 'Give a whole number, 1 or more.';
