import { useState } from 'react';
import { encodeName } from '../../core/service/model/text';
import { perform } from '../operations/perform';
import { transfer } from '../remotes/transfer';
import { useTransfer } from '../remotes/use-transfer';
import { FormDialog, showDialog } from '../ui/dialog';
import { MoreOptions, TextField } from '../ui/fields';
import { Meter } from '../ui/meter';

function AddDialog({ close }: { close: () => void }) {
  const [typed, setTyped] = useState({ url: '', path: '', branch: '', name: '' });
  const { progress, run } = useTransfer();
  const bind = (key: keyof typeof typed) => ({
    value: typed[key],
    onChange: (text: string) => setTyped({ ...typed, [key]: text }),
  });
  const add = async () => {
    const [url, path, branch, name] = [typed.url, typed.path, typed.branch, typed.name].map((it) =>
      encodeName(it.trim()),
    );
    const request = { url, path, branch: branch || undefined, name: name || undefined };
    const label = 'Adding a submodule';
    await run((options) => transfer('submodules.obtain', request, { ...options, label }));
    await perform('submodules.record', request, { label, done: 'Added and staged the submodule' });
  };
  return (
    <FormDialog
      title="Add a submodule"
      width={520}
      submitLabel="Add Submodule"
      canSubmit={typed.url.trim() !== ''}
      onSubmit={add}
      onClose={close}
    >
      <TextField
        label="URL"
        autoFocus
        placeholder="https://example.com/library.git"
        hint="One that starts with ../ is relative to this repository’s remote."
        {...bind('url')}
      />
      <TextField
        label="Folder"
        placeholder="Named after the repository"
        hint="From the top of this repository, such as vendor/library."
        {...bind('path')}
      />
      <MoreOptions>
        <TextField
          label="Branch to follow"
          placeholder="The remote’s default"
          {...bind('branch')}
        />
        <TextField label="Name in the settings" placeholder="Its folder" {...bind('name')} />
      </MoreOptions>
      {progress && <Meter progress={progress} />}
    </FormDialog>
  );
}

export const askToAdd = () => showDialog((close) => <AddDialog close={close} />);
