import { Pencil, Plus, Server, Trash2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { RemoteSummary } from '../../core/service/contract/remotes';
import { decodeName, displayLine, displayName, encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { perform } from '../operations/perform';
import { onWritten } from '../operations/written';
import { useRefs } from '../refs/store';
import { Button, Choice, IconButton } from '../ui/controls';
import { Dialog, FormDialog, showDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { EmptyState } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { fetchFrom } from './fetching';
import './remotes.css';

/** With no name, it adds one. */
export async function askToEditRemote(name?: string): Promise<void> {
  const all = name === undefined ? [] : await call('remote.list', {});
  const remote = all.find((it) => it.name === name);
  await showDialog((close) => <RemoteDialog remote={remote} close={close} />);
}

export async function removeRemote(name: string): Promise<void> {
  const done = `Removed the remote ${displayName(name)}`;
  await perform('remote.remove', { name }, { label: 'Removing', done });
}

export async function showRemotes(): Promise<void> {
  const remotes = await call('remote.list', {});
  await showDialog((close) => <RemotesDialog atFirst={remotes} close={close} />);
}

function RemoteDialog({ remote, close }: { remote?: RemoteSummary; close: () => void }) {
  const isFirst = useRefs((state) => state.remotes.length === 0);
  const [form, setForm] = useState({
    name: decodeName(remote?.name ?? (isFirst ? 'origin' : '')),
    url: decodeName(remote?.url ?? ''),
    pushUrl: decodeName(remote?.pushUrl ?? ''),
  });
  const [fetches, setFetches] = useState(!remote);
  const field = (key: keyof typeof form) => ({
    value: form[key],
    onChange: (text: string) => setForm({ ...form, [key]: text }),
  });
  const [name, url, pushUrl] = [form.name, form.url, form.pushUrl].map((it) =>
    encodeName(it.trim()),
  );
  const save = async () => {
    const done = `${remote ? 'Changed' : 'Added'} the remote ${displayName(name)}`;
    const input = { previous: remote?.name, name, url, pushUrl };
    await perform('remote.save', input, { label: 'Saving', done });
    if (fetches) fetchFrom([name]).catch(reportFailure);
  };
  return (
    <FormDialog
      title={remote ? `Edit the remote ${displayName(remote.name)}` : 'Add a remote'}
      width={540}
      submitLabel={remote ? 'Save' : 'Add Remote'}
      canSubmit={name !== '' && url !== ''}
      onSubmit={save}
      onClose={close}
    >
      <TextField {...field('name')} label="Name" placeholder="upstream" autoFocus={!isFirst} />
      <TextField
        {...field('url')}
        label="URL"
        placeholder="https://example.org/team/project.git"
        hint="An HTTPS, SSH or git:// address, or a folder."
        autoFocus={isFirst}
      />
      <TextField {...field('pushUrl')} label="Push to" placeholder="The same address" />
      {!remote && <Choice label="Fetch it now" checked={fetches} onChange={setFetches} />}
    </FormDialog>
  );
}

function RemotesDialog({ atFirst, close }: { atFirst: RemoteSummary[]; close: () => void }) {
  const [remotes, setRemotes] = useState(atFirst);
  useEffect(() => onWritten(async () => setRemotes(await call('remote.list', {}))), []);
  const doing = (work: () => Promise<void>) => () => void work().catch(reportFailure);
  return (
    <Dialog title="Remotes" width={560} onClose={close}>
      {remotes.length === 0 ? (
        <EmptyState icon={Server} title="No remotes yet">
          A remote is another copy of this repository, to fetch from and push to.
        </EmptyState>
      ) : (
        <ul className="remote-rows" aria-label="Remotes">
          {remotes.map(({ name, shownUrl }) => (
            <li key={name}>
              <Server size={15} className="muted" aria-hidden />
              <div className="spacer">
                {displayName(name)}
                <span className="field-hint truncate selectable">{displayLine(shownUrl)}</span>
              </div>
              <IconButton
                icon={Pencil}
                label={`Edit ${displayName(name)}`}
                onClick={doing(() => askToEditRemote(name))}
              />
              <IconButton
                icon={Trash2}
                label={`Remove ${displayName(name)}`}
                onClick={doing(() => removeRemote(name))}
              />
            </li>
          ))}
        </ul>
      )}
      <div className="dialog-buttons">
        <Button icon={Plus} onClick={doing(askToEditRemote)}>
          Add Remote…
        </Button>
        <span className="spacer" />
        <Button variant="primary" onClick={() => close()}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
