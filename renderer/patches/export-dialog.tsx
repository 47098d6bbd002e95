import { useState } from 'react';
import type { SeriesRequest } from '../../core/service/contract/patches';
import { displayLine } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { usePreference } from '../api/preferences';
import { Button, Segmented, TextInput } from '../ui/controls';
import { askToConfirm, FormDialog } from '../ui/dialog';
import { asPath } from '../ui/fields';
import { countOf } from '../ui/format';
import { runJob } from '../ui/jobs';
import { saveFile } from '../ui/save-file';
import { notify, reportFailure } from '../ui/toasts';
import { chooseFolder } from '../welcome/folder-picker';
import { SeriesEditor, useSeries, type SeriesDialogProps } from './series-editor';

const shapes = [
  { value: 'folder', label: 'A file for each' },
  { value: 'mailbox', label: 'One file' },
] as const;

const dismissed = () => new CallError({ code: 'cancelled', message: 'Cancelled.' });

async function saveInFolder(
  series: SeriesRequest,
  folder: string,
  replaces = false,
): Promise<void> {
  try {
    const count = await runJob('Exporting', (job) =>
      call('patches.save', { series, folder, replaces }, job),
    );
    notify({ message: `Saved ${countOf(count, 'file')} in ${displayLine(folder)}` });
  } catch (error) {
    if (!(error instanceof CallError) || error.code !== 'already-exists') throw error;
    const names = error.data?.names as string[];
    const agrees = await askToConfirm({
      title: `Replace ${countOf(names.length, 'file')}?`,
      body: `${displayLine(error.message)} What is replaced cannot be brought back.`,
      confirmLabel: 'Replace',
      danger: true,
    });
    if (!agrees) throw dismissed();
    await saveInFolder(series, folder, true);
  }
}

async function saveMailbox(series: SeriesRequest): Promise<void> {
  const { name, base64 } = await runJob('Exporting', (job) =>
    call('patches.mailbox', { series }, job),
  );
  if (!(await saveFile(name, { base64 }))) throw dismissed();
}

export function ExportDialog({ defaults, close }: SeriesDialogProps) {
  const state = useSeries(defaults);
  const [shape, setShape] = usePreference<'folder' | 'mailbox'>('patches.shape', 'folder');
  const [folder, setFolder] = useState(defaults.folder);
  const isFolder = shape === 'folder';
  const browse = () =>
    void chooseFolder('Folder').then((path) => path && setFolder(path), reportFailure);
  return (
    <FormDialog
      title="Export patches"
      width={1040}
      submitLabel={isFolder ? 'Export' : 'Export…'}
      canSubmit={state.count > 0 && (!isFolder || folder !== '')}
      onSubmit={() => (isFolder ? saveInFolder(state.series, folder) : saveMailbox(state.series))}
      onClose={close}
    >
      <SeriesEditor state={state}>
        <div className="patch-row">
          <Segmented label="Save as" value={shape} options={shapes} onChange={setShape} />
          {isFolder ? (
            <TextInput
              {...asPath()}
              aria-label="Folder"
              value={folder}
              onChange={({ target }) => setFolder(target.value)}
              trailing={
                <Button size="small" variant="quiet" onClick={browse}>
                  Browse…
                </Button>
              }
            />
          ) : (
            <span className="muted">A mailbox, which git am imports whole.</span>
          )}
        </div>
      </SeriesEditor>
    </FormDialog>
  );
}
