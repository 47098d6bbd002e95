import { useRef, useState } from 'react';
import { displayName } from '../../core/service/model/text';
import { call, pathOfDroppedFile } from '../api/client';
import { startup } from '../api/startup';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Button, Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { asPath, TextField } from '../ui/fields';
import { countOf } from '../ui/format';
import { repositoryPlace, TargetField, useSaving } from './saving';

function ExportDialog({ close }: { close: () => void }) {
  const current = useRefs(({ refs, head }) => refs.find(({ name }) => name === head.branch));
  const { parent, name } = repositoryPlace();
  const [only, setOnly] = useState<string>();
  const [path, setPath] = useState(`${parent}${name}.fi`);
  const { save, status, onClose } = useSaving(close);
  const choice = (ref?: string) =>
    ({ type: 'radio', name: 'refs', checked: only === ref, onChange: () => setOnly(ref) }) as const;
  return (
    <FormDialog
      title="Export as a fast-import stream"
      width={520}
      submitLabel="Export"
      canSubmit={path.trim() !== ''}
      onClose={onClose}
      onSubmit={() =>
        save((replace, options) => call('stream.export', { only, path, replace }, options))
      }
    >
      <p className="muted">
        History in the form that other version control systems import. Signed commits lose their
        signatures. For a backup, save a bundle instead.
      </p>
      <div className="choices" role="radiogroup" aria-label="What to include">
        {' '}
        <Choice {...choice()} label="All branches and tags" />
        {current && (
          <Choice {...choice(current.name)} label={`Only ${displayName(current.shortName)}`} />
        )}
      </div>
      <TargetField {...{ path, status }} onChange={setPath} />
    </FormDialog>
  );
}

function ImportDialog({ close }: { close: () => void }) {
  const [path, setPath] = useState('');
  const [force, setForce] = useState(false);
  const chooser = useRef<HTMLInputElement>(null);
  // A browser does not tell where a file is.
  const browse = startup.host === 'electron' && (
    <Button size="small" variant="quiet" onClick={() => chooser.current?.click()}>
      Browse…
    </Button>
  );
  const submit = () =>
    perform(
      'stream.import',
      { path: path.trim(), force },
      {
        label: 'Importing',
        done: ({ commitCount, refCount }) =>
          refCount === 0
            ? 'The stream changed no branch or tag'
            : `Imported ${countOf(commitCount, 'commit')} into ${countOf(refCount, 'branch or tag', 'branches and tags')}`,
      },
    );
  return (
    <FormDialog
      title="Import a fast-import stream"
      width={520}
      submitLabel="Import"
      canSubmit={path.trim() !== ''}
      onClose={close}
      onSubmit={submit}
    >
      <p className="muted">
        History from a converter for CVS, Subversion, Mercurial or another system. If the stream is
        faulty, nothing changes.
      </p>
      <TextField
        {...asPath()}
        label="Stream file"
        placeholder="Its full path"
        value={path}
        trailing={browse}
        onChange={setPath}
      />
      <input
        ref={chooser}
        type="file"
        hidden
        onChange={({ target: { files } }) =>
          files?.[0] && setPath(pathOfDroppedFile(files[0]) ?? '')
        }
      />
      <Choice
        label="Replace branches and tags that have other commits"
        hint="Otherwise those are left as they are. Undo brings them back."
        checked={force}
        onChange={setForce}
      />
    </FormDialog>
  );
}

export const askToExport = () => showDialog((close) => <ExportDialog close={close} />);
export const askToImport = () => showDialog((close) => <ImportDialog close={close} />);
