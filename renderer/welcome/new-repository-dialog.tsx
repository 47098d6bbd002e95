import { useState } from 'react';
import { refNameProblem } from '../../core/service/model/ref-name';
import { decodeName, encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { getPreference, setPreference } from '../api/preferences';
import { NameField } from '../branches/parts';
import { useConfig, winningValue } from '../settings/config';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { FolderField, parentPreference } from './folder-field';

export function NewRepositoryDialog({ close }: { close: () => void }) {
  const configured = useConfig(({ settings }) =>
    winningValue(settings ?? [], 'init.defaultbranch'),
  );
  const [typedName, setName] = useState('');
  const [parent, setParent] = useState(getPreference(parentPreference, '~'));
  const [branch, setBranch] = useState(decodeName(configured ?? 'main'));
  const name = typedName.trim();
  const nameError = /[/\\]/.test(name)
    ? 'A name cannot hold a slash. Put other folders under Location.'
    : null;
  const branchProblem = refNameProblem(encodeName(branch), 'branch');
  const create = async () => {
    await call('app.createRepository', { parent, name, branch: encodeName(branch) });
    setPreference(parentPreference, parent);
  };
  return (
    <FormDialog
      title="New repository"
      width={500}
      submitLabel="Create Repository"
      canSubmit={name !== '' && parent !== '' && !nameError && !branchProblem}
      onSubmit={create}
      onClose={close}
    >
      <TextField
        label="Name"
        error={nameError}
        hint="The name of its folder. If that folder exists, its files stay."

        autoFocus
        placeholder="my-project"

        value={typedName}
        onChange={setName}
      />
      <FolderField label="Location" value={parent} onChange={setParent} />
      <NameField
        label="First branch"
        autoFocus={false}
        value={branch}
        problem={branchProblem}
        onChange={setBranch}
      />
    </FormDialog>
  );
}
