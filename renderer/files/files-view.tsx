import { Download, FolderTree, History } from 'lucide-react';
import { ActionButton } from '../actions/action-button';
import { actionsOn } from '../actions/registry';
import { DiffControls } from '../diff/diff-toolbar';
import { FilePath } from '../diff/files/file-marks';
import { Button, IconButton, Segmented, Shortcut } from '../ui/controls';
import { formatCount } from '../ui/format';
import { EmptyState } from '../ui/states';
import { BlameOptions } from './blame/options';
import { FilePage } from './file-page';
import './files.css';
import { LineHistory } from './line-history';
import { openPanel, setBlame, type Place } from './store';
import { usePlace } from './use-place';

const modes = [
  { value: false, label: 'File' },
  { value: true, label: 'Blame' },
];

export default function FilesView() {
  const place = usePlace();
  const { path, traced } = place;
  return (
    <section className="column files-view" aria-label="Files">
      <div className="pane-bar">
        <ActionButton id="files.back" />
        <ActionButton id="files.forward" />
        {path !== null && <FileBar place={place} path={path} />}
      </div>
      {traced ? (
        <LineHistory key={JSON.stringify(traced)} traced={traced} top={place.top} />
      ) : path === null ? (
        <NoFile />
      ) : (
        <FilePage place={place} path={path} />
      )}
    </section>
  );
}

function FileBar({ place: { commit, isBlame, traced }, path }: { place: Place; path: string }) {
  const run = (id: string) => () =>
    actionsOn('file', { path, status: 'M', commit: commit ?? undefined })
      .find(({ action }) => action.id === id)
      ?.run();
  const { start = 0, end = 0 } = traced?.lines ?? {};
  return (
    <>
      <h1 className="files-title">
        <FilePath path={path} />
        {traced && (
          <span className="muted">
            {end - start === 1
              ? `history of line ${formatCount(end)}`
              : `history of lines ${formatCount(start + 1)} to ${formatCount(end)}`}
          </span>
        )}
      </h1>
      {traced ? (
        <DiffControls />
      ) : (
        <>
          {isBlame && <BlameOptions />}
          <ActionButton id="diff.find" />
          <ActionButton id="diff.wrap" />
          <IconButton icon={History} label="History of this file" onClick={run('file.history')} />
          <IconButton icon={Download} label="Save a copy" onClick={run('file.save')} />
        </>
      )}
      <Segmented
        label="Show"
        value={traced ? null : isBlame}
        options={modes}
        onChange={(value) => setBlame(value === true)}
      />
    </>
  );
}

function NoFile() {
  const actions = (
    <>
      <Button onClick={() => openPanel('tree')}>
        Go to a file <Shortcut keys="Mod+P" />
      </Button>
      <Button onClick={() => openPanel('search')}>
        Search in files <Shortcut keys="Mod+Alt+F" />
      </Button>
    </>
  );
  return (
    <EmptyState icon={FolderTree} title="Choose a file" actions={actions}>
      Read it as it was at any commit, see who wrote each line, and follow lines back in time.
    </EmptyState>
  );
}
