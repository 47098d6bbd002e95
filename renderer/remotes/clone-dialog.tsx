import { useState } from 'react';
import type { CloneChoices } from '../../core/service/contract/remotes';
import { encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { getPreference, setPreference } from '../api/preferences';
import { useAnswer } from '../api/use-answer';
import { useApp } from '../app/store';
import { Button, Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { MoreOptions, notACount, parseCount, SelectField, TextField } from '../ui/fields';
import { Meter } from '../ui/meter';
import { reportFailure } from '../ui/toasts';
import { FolderField, parentPreference } from '../welcome/folder-field';
import './remotes.css';
import { transfer } from './transfer';
import { useTransfer } from './use-transfer';

export function askToClone(): Promise<void> {
  return showDialog((close) => <CloneDialog close={close} />);
}

function CloneDialog({ close }: { close: () => void }) {
  const [form, setForm] = useState(() => ({
    ...{ url: '', name: '', branch: '', depth: '', reference: '' },
    ...{ isRecursive: true, isPartial: false, dissociate: false },
    parent: getPreference(parentPreference, '~'),
    kind: 'checkout' as CloneChoices['kind'],
  }));
  const change = (changed: Partial<typeof form>) => setForm({ ...form, ...changed });
  const field = (key: 'url' | 'parent' | 'name' | 'branch' | 'depth' | 'reference') => ({
    value: form[key],
    onChange: (text: string) => change({ [key]: text }),
  });
  const tick = (key: 'isRecursive' | 'isPartial' | 'dissociate') => ({
    checked: form[key],
    onChange: (checked: boolean) => change({ [key]: checked }),
  });
  const { url, kind, parent } = form;
  const { answer: suggestion } = useAnswer('clone.suggestName', { url, kind });
  const { progress, run, letGo } = useTransfer();
  const [cloning, setCloning] = useState<Promise<void>>();
  const hasStatusBar = useApp((state) => state.repository !== null);
  const depth = parseCount(form.depth);

  const clone = async () => {
    const branch = encodeName(form.branch.trim()) || undefined;
    const input = { ...form, depth, branch, reference: form.reference.trim() || undefined };
    const path = await run((options) =>
      transfer('clone.run', input, { ...options, label: 'Cloning' }),
    );
    setPreference(parentPreference, parent);
    await call('app.openRepository', { path });
  };
  const submit = () => {
    const started = clone();
    setCloning(started);
    return started;
  };
  const hide = () => {
    letGo();
    cloning?.catch(reportFailure);
    close();
  };
  return (
    <FormDialog
      title="Clone a repository"
      width={580}
      submitLabel="Clone"
      canSubmit={url.trim() !== '' && parent !== '' && !Number.isNaN(depth)}
      onSubmit={submit}
      onClose={close}
      extraButtons={
        progress && hasStatusBar && <Button onClick={hide}>Continue in Background</Button>
      }
    >
      <fieldset className="remote-fields dialog-form" disabled={!!progress}>
        <TextField
          {...field('url')}
          label="URL"
          autoFocus
          placeholder="https://example.org/team/project.git"
          hint="An HTTPS, SSH or git:// address, a folder, or a bundle."
        />
        <div className="remote-columns wide-first">
          <FolderField {...field('parent')} label="Location" />
          <TextField {...field('name')} label="Name" placeholder={suggestion} />
        </div>
        <MoreOptions>
          <div className="remote-columns">
            <SelectField
              label="Kind"
              value={kind}
              onChange={(value) => change({ kind: value as typeof kind })}
            >
              <option value="checkout">With working files</option>
              <option value="bare">Bare</option>
              <option value="mirror">Mirror</option>
            </SelectField>
            <TextField {...field('branch')} label="Branch or tag" placeholder="The default" />
            <TextField
              {...field('depth')}
              label="Depth"
              inputMode="numeric"
              placeholder="All history"
              error={Number.isNaN(depth) ? notACount : null}
            />
          </div>
          <FolderField
            {...field('reference')}
            label="Borrow objects from"
            hint="Another clone on this computer, which saves downloading what it has."
          />
          <div className="choice-grid">
            <Choice
              {...tick('isRecursive')}
              label="Clone submodules too"
              disabled={kind !== 'checkout'}
            />
            <Choice {...tick('isPartial')} label="Fetch old files only when needed" />
            {form.reference.trim() !== '' && (
              <Choice {...tick('dissociate')} label="Keep a copy of what is borrowed" />
            )}
          </div>
        </MoreOptions>
      </fieldset>
      {progress && <Meter progress={progress} />}
    </FormDialog>
  );
}
