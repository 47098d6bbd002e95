import { useState } from 'react';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { Segmented } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { repositoryPlace, TargetField, useSaving } from './saving';

/** Byte strings. */
interface Source {
  revision: string;
  name: string;
  folder: string;
}

const formats = ['zip', 'tar.gz', 'tar'] as const;
const ending = /\.(zip|tar\.gz|tgz|tar)$/i;

function ArchiveDialog({ source, close }: { source: Source; close: () => void }) {
  const place = repositoryPlace();
  const subject = decodeName(source.folder).split('/').at(-1) || place.name;
  const stem = `${subject}-${decodeName(source.name)}`.replace(/[/\\<>:"|?*\x00-\x1f]/g, '-');
  const [format, setFormat] = usePreference<(typeof formats)[number]>('archive.format', 'zip');
  const [folder, setFolder] = useState(decodeName(source.folder));
  const [top, setTop] = useState(stem);
  const [path, setPath] = useState(`${place.parent}${stem}.${format}`);
  const { save, status, onClose } = useSaving(close);
  const request = {
    revision: source.revision,
    folder: encodeName(folder),
    prefix: encodeName(top.trim().replace(/([^/])\/*$/, '$1/')),
    format,
    path,
  };
  const onPath = (typed: string) => {
    const named = ending.exec(typed)?.[1].toLowerCase().replace('tgz', 'tar.gz');
    setFormat(formats.find((it) => it === named) ?? format);
    setPath(typed);
  };
  return (
    <FormDialog
      title={`Export ${displayName(source.name)} as an archive`}
      width={520}
      submitLabel="Export"
      canSubmit={path.trim() !== ''}
      onClose={onClose}
      onSubmit={() =>
        save((replace, options) =>
          askingAsNeeded(() => callTrusted('archive.save', { ...request, replace }, options)),
        )
      }
    >
      <p className="muted">
        The committed files, except those marked <code>export-ignore</code>.
      </p>
      <TextField
        label="Only this folder"
        placeholder="Everything"
        value={folder}
        onChange={setFolder}
      />
      <TextField
        label="Unpacks into"
        placeholder="No folder of its own"
        value={top}
        onChange={setTop}
      />
      <div className="field">
        <span aria-hidden>Format</span>
        <Segmented
          label="Format"
          value={format}
          options={formats.map((value) => ({ value, label: value }))}
          onChange={(chosen) => onPath(`${path.replace(ending, '')}.${chosen}`)}
        />
      </div>
      <TargetField {...{ path, status }} onChange={onPath} />
    </FormDialog>
  );
}

export const askToArchive = (source: Source) =>
  showDialog((close) => <ArchiveDialog {...{ source, close }} />);
