import type { LucideIcon } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import './controls.css';
import { formatShortcut } from './shortcut';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'default' | 'primary' | 'danger' | 'quiet';
  size?: 'small' | 'normal' | 'large';
  icon?: LucideIcon;
}

export function Button(props: ButtonProps) {
  const { variant = 'default', size = 'normal', icon: Icon, className = '', ...rest } = props;
  return (
    <button type="button" {...rest} className={`button ${variant} ${size} ${className}`}>
      {Icon && <Icon size={size === 'small' ? 13 : 15} aria-hidden />}
      {rest.children}
    </button>
  );
}

interface IconButtonProps extends Omit<ButtonProps, 'children'> {
  icon: LucideIcon;
  label: string;
  shortcut?: string;
  /** Makes it a toggle. */
  pressed?: boolean;
}

export function IconButton({ label, shortcut, pressed, className = '', ...rest }: IconButtonProps) {
  return (
    <Button
      variant="quiet"
      aria-label={label}
      aria-pressed={pressed}
      title={shortcut ? `${label} (${formatShortcut(shortcut)})` : label}
      {...rest}
      className={`icon-only ${className}`}
    />
  );
}

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  /** An option with an icon shows only that. */
  options: readonly { value: Value; label: string; icon?: LucideIcon }[];
  onChange: (value: Value) => void;
}

export function Segmented<Value>({ label, value, options, onChange }: SegmentedProps<Value>) {
  return (
    <div className="segmented" role="group" aria-label={label}>
      {options.map(({ icon: Icon, ...option }, nth) => (
        <button
          key={nth}
          type="button"
          aria-pressed={option.value === value}
          aria-label={option.label}
          title={Icon && option.label}
          onClick={() => onChange(option.value)}
        >
          {Icon ? <Icon size={14} aria-hidden /> : option.label}
        </button>
      ))}
    </div>
  );
}

interface TextInputProps extends ComponentProps<'input'> {
  icon?: LucideIcon;
  /** Small controls inside the right end. */
  trailing?: ReactNode;
}

export function TextInput({ icon: Icon, trailing, className = '', ...rest }: TextInputProps) {
  return (
    <div className={`text-input ${className}`}>
      {Icon && <Icon size={14} aria-hidden />}
      <input type="text" spellCheck={false} autoComplete="off" {...rest} />
      {trailing}
    </div>
  );
}

export function TextArea({ className = '', ...rest }: ComponentProps<'textarea'>) {
  return <textarea spellCheck={false} {...rest} className={`text-area ${className}`} />;
}

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string | null;
  /** Receives the id that the control must carry. */
  children: (id: string) => ReactNode;
}

export function Field({ label, hint, error, children }: FieldProps) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
      {error ? (
        <p id={`${id}-note`} className="field-error" role="alert">
          {error}
        </p>
      ) : (
        hint && (
          <p id={`${id}-note`} className="field-hint">
            {hint}
          </p>
        )
      )}
    </div>
  );
}

interface ChoiceProps extends Omit<ComponentProps<'input'>, 'onChange' | 'type'> {
  label: ReactNode;
  hint?: ReactNode;
  onChange: (checked: boolean) => void;
  type?: 'checkbox' | 'radio';
}

/** A labelled checkbox or radio button. */
export function Choice({ label, hint, onChange, type = 'checkbox', ...rest }: ChoiceProps) {
  return (
    <label className="choice">
      <input type={type} {...rest} onChange={(event) => onChange(event.target.checked)} />
      <span>
        {label}
        {hint && <span className="field-hint">{hint}</span>}
      </span>
    </label>
  );
}

export function Shortcut({ keys }: { keys: string }) {
  return <kbd className="shortcut">{formatShortcut(keys)}</kbd>;
}
