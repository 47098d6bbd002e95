import { CornerLeftUp, Folder, FolderGit2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { FolderListing } from '../../core/service/contract/app';
import { displayLine } from '../../core/service/model/text';
import { call } from '../api/client';
import { startup } from '../api/startup';
import { FormDialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { TextField } from '../ui/fields';
import './welcome.css';

/** The native dialog or, in a browser, one that lists the folders of the machine that Plait runs on. */
export async function chooseFolder(title: string): Promise<string | null> {
  if (startup.host === 'electron') return call('app.chooseFolder', { title });
  return (
    (await showDialog<string>((close) => <FolderPicker title={title} close={close} />)) ?? null
  );
}

function FolderPicker({ title, close }: { title: string; close: (path?: string) => void }) {
  const [path, setPath] = useState('~');
  const [listing, setListing] = useState<FolderListing | null>(null);
  useEffect(() => {
    const controller = new AbortController();
    // A path that is half typed lists nothing new; choosing it gives the reason.
    call('app.listFolders', { path: path || '~' }, controller).then(setListing, describeFailure);
    return () => controller.abort();
  }, [path]);
  const choose = async () => close((await call('app.listFolders', { path })).path);
  return (
    <FormDialog
      title={title}
      width={520}
      submitLabel="Choose"
      canSubmit={!!path}
      onSubmit={choose}
      onClose={close}
    >
      <TextField label="Folder" autoFocus value={path} onChange={setPath} />
      <div className="folder-list" role="group" aria-label="Folders">
        {listing?.parent && (
          <button type="button" onClick={() => setPath(listing.parent!)}>
            <CornerLeftUp size={14} aria-hidden />
            Up one folder
          </button>
        )}
        {listing?.folders.map((folder) => (
          <button key={folder.path} type="button" onClick={() => setPath(folder.path)}>
            {folder.isRepository ? (
              <FolderGit2 size={14} aria-hidden />
            ) : (
              <Folder size={14} aria-hidden />
            )}
            <span className="truncate spacer">{displayLine(folder.name)}</span>
            {folder.isRepository && <span className="muted">Repository</span>}
          </button>
        ))}
      </div>
    </FormDialog>
  );
}
