import type { ReactNode } from 'react';
import { Button } from '../ui/controls';
import { asPath, TextField } from '../ui/fields';
import { reportFailure } from '../ui/toasts';
import { chooseFolder } from './folder-picker';

interface FolderFieldProps {
  label: string;
  hint?: ReactNode;
  value: string;
  onChange: (path: string) => void;
  /** Is given the folder that was browsed to; `onChange` by default. */
  onChosen?: (path: string) => void;
}

/** A path to type, or to browse to. */
export function FolderField({
  label,
  hint,
  value,
  onChange,
  onChosen = onChange,
}: FolderFieldProps) {
  const browse = () =>
    void chooseFolder(label).then((path) => path && onChosen(path), reportFailure);
  const button = (
    <Button size="small" variant="quiet" onClick={browse}>
      Browse…
    </Button>
  );
  return (
    <TextField
      {...asPath()}
      label={label}
      hint={hint}
      value={value}
      trailing={button}
      onChange={onChange}
    />
  );
}

/** Where the last repository was made or cloned. */
export const parentPreference = 'newRepository.parent';
