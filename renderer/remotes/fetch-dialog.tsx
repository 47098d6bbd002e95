import { useState } from 'react';
import { encodeName } from '../../core/service/model/text';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { notACount, parseCount, SelectField, TextField } from '../ui/fields';
import { reportFailure } from '../ui/toasts';
import { fetchFrom } from './fetching';
import { RemoteField } from './remote-field';
import './remotes.css';

const usual = {
  remote: '',
  tags: 'usual',
  history: 'same',
  depth: '100',
  refspecs: '',
  prune: false,
};
type Form = typeof usual;

export function askToFetch(preset: Partial<Form> = {}): Promise<void> {
  return showDialog((close) => <FetchDialog preset={preset} close={close} />);
}

function FetchDialog({ preset, close }: { preset: Partial<Form>; close: () => void }) {
  const { remotes, isShallow } = useRefs();
  const [form, setForm] = useState({
    ...usual,
    remote: remotes.length === 1 ? remotes[0] : '',
    ...preset,
  });
  const change = (changed: Partial<Form>) => setForm({ ...form, ...changed });
  const { remote, tags, history } = form;
  const deepen = history === 'more' ? (parseCount(form.depth) ?? NaN) : undefined;
  const start = () => {
    const choices = {
      refspecs: remote ? form.refspecs.match(/\S+/g)?.map(encodeName) : undefined,
      prune: form.prune || undefined,
      tags: tags === 'usual' ? undefined : tags === 'all',
      unshallow: history === 'all' || undefined,
      deepen,
    };
    fetchFrom(remote ? [remote] : 'all', choices).catch(reportFailure);
  };
  return (
    <FormDialog
      title="Fetch"
      width={520}
      submitLabel="Fetch"
      canSubmit={!Number.isNaN(deepen) && (remote !== '' || history === 'same')}
      onSubmit={start}
      onClose={close}
    >
      <div className="remote-columns">
        <RemoteField label="From" value={remote} onChange={(it) => change({ remote: it })}>
          {remotes.length > 1 && (
            <option value="">{history === 'same' ? 'All remotes' : 'Choose a remote'}</option>
          )}
        </RemoteField>
        <SelectField label="Tags" value={tags} onChange={(it) => change({ tags: it })}>
          <option value="usual">Those of fetched commits</option>
          <option value="all">All tags</option>
          <option value="none">No tags</option>
        </SelectField>
        {isShallow && (
          <SelectField label="History" value={history} onChange={(it) => change({ history: it })}>
            <option value="same">No older commits</option>
            <option value="more">Some older commits</option>
            <option value="all">All older commits</option>
          </SelectField>
        )}
        {history === 'more' && (
          <TextField
            label="How many more"
            inputMode="numeric"
            error={Number.isNaN(deepen) ? notACount : null}
            value={form.depth}
            onChange={(depth) => change({ depth })}
          />
        )}
      </div>
      <TextField
        label="Only these refs"
        placeholder={remote ? 'All branches' : 'Choose one remote first'}
        hint="Branch names, or refspecs such as pull/42/head:review, with spaces between."
        disabled={remote === ''}
        value={form.refspecs}
        onChange={(refspecs) => change({ refspecs })}
      />
      <Choice
        label="Prune"
        hint="Removes the copies of branches that are gone from the remote."
        checked={form.prune}
        onChange={(prune) => change({ prune })}
      />
    </FormDialog>
  );
}
