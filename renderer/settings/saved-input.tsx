import { useEffect, useRef, useState, type ComponentProps } from 'react';
import { TextInput } from '../ui/controls';
import { reportFailure } from '../ui/toasts';

interface SavedInputProps extends Omit<ComponentProps<typeof TextInput>, 'value'> {
  value: string;
  onSave: (text: string) => Promise<void>;
}

/** Saves what was typed on Enter, on leaving the field, and when the dialog closes around it. */
export function SavedInput({ value, onSave, ...rest }: SavedInputProps) {
  const [draft, setDraft] = useState<string | null>(null);
  const unsaved = useRef<(() => void) | null>(null);
  const save = () => unsaved.current?.();
  useEffect(() => () => unsaved.current?.(), []);
  const change = (text: string) => {
    setDraft(text);
    unsaved.current = () => {
      unsaved.current = null;
      const saved = text === value ? Promise.resolve() : onSave(text).catch(reportFailure);
      void saved.then(() => unsaved.current ?? setDraft(null));
    };
  };
  return (
    <TextInput
      {...rest}
      value={draft ?? value}
      onChange={({ target }) => change(target.value)}
      onBlur={save}
      onKeyDown={({ key }) => key === 'Enter' && save()}
    />
  );
}
