import { displayName } from '../../core/service/model/text';
import { useRefs } from '../refs/store';
import { SelectField, type SelectFieldProps } from '../ui/fields';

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
