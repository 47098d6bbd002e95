import { CircleCheck, Ellipsis, ExternalLink, RotateCcw } from 'lucide-react';
import { useEffect, useState } from 'react';
import { useStore } from 'zustand';
import type { ConflictedFile, Origins } from '../../core/service/contract/conflicts';
import { sides } from '../../core/service/model/resolution';
import { displayLine } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { call } from '../api/client';
import { Button, Choice, IconButton } from '../ui/controls';
import { countOf } from '../ui/format';
import { DropdownMenu, type MenuEntry } from '../ui/menu';
import { EmptyState, ErrorState, LoadingState, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { ConflictPage } from './conflict-page';
import {
  chooseForFiles,
  forgetResolution,
  markResolved,
  openInMergeTool,
  resetFile,
} from './file-operations';
import type { FileSession } from './file-session';
import { sessionOf } from './sessions';
import { useConflicts } from './store';

export { ConflictList } from './conflict-list';

const attempt = (work: () => Promise<unknown>) => () => void work().catch(reportFailure);

export function ResolverView() {
  const { files, selected, isLoaded, failure } = useConflicts();
  const file = files.find(({ path }) => path === selected);
  if (failure) return <ErrorState title="The conflicts could not be read" failure={failure} />;
  if (!isLoaded) return <LoadingState label="Looking for conflicts" />;
  if (file) return <RepositoryFile key={file.path} file={file} />;
  const replayed = files.filter(({ isReplayed }) => isReplayed).length;
  return (
    <div className="column resolver-done">
      <EmptyState
        icon={CircleCheck}
        title={files.length > 0 ? 'All conflicts are resolved' : 'Nothing is in conflict'}
        actions={<ActionButton id="operation.continue" label="Continue" />}
      >
        {replayed > 0 && `rerere resolved ${countOf(replayed, 'file')} from memory. `}
        {files.length > 0 && 'Pick a file from the list to look it over, or to start on it again.'}
      </EmptyState>
    </div>
  );
}

function RepositoryFile({ file }: { file: ConflictedFile }) {
  const { path, isResolved } = file;
  const session = sessionOf(path);
  const opened = useStore(session.store, (state) => state.opened);
  const [chosenExecutable, setExecutable] = useState<boolean>();
  const isExecutable = chosenExecutable ?? opened?.file.isExecutable;
  const origins = useOrigins(session);
  const reset = attempt(() => resetFile(path));
  const hasReplayed =
    file.isReplayed ||
    opened?.editor?.conflicts.some(({ region }) => region.remembered !== undefined);
  const entries = (): MenuEntry[] => [
    ...sides.map((side) => ({
      title: `Take the Whole File from ${displayLine(opened?.sides[side].name ?? '')}`,
      group: 'sides',
      run: attempt(() => chooseForFiles([path], side)),
    })),
    {
      title: 'Open in the External Merge Tool',
      icon: ExternalLink,
      disabled: file.kind !== 'content' && file.kind !== 'add/add',
      run: attempt(() => openInMergeTool(path)),
    },
    { title: 'Reset to the Conflicted State', icon: RotateCcw, run: reset },
  ];
  const finish = attempt(() => markResolved(path, isExecutable));
  return (
    <ConflictPage
      session={session}
      origins={origins}
      onChoose={(choice) => attempt(() => chooseForFiles([path], choice))()}
      onFinish={isResolved ? undefined : finish}
      finishLabel="Mark Resolved"
      controls={
        <DropdownMenu entries={entries}>
          <IconButton icon={Ellipsis} label="More for this file" />
        </DropdownMenu>
      }
    >
      {isResolved && (
        <Notice
          flush
          actions={
            <Button size="small" icon={RotateCcw} onClick={reset}>
              Start Again
            </Button>
          }
        >
          This file is marked resolved. {opened?.editor && 'An edit opens it again.'}
        </Notice>
      )}
      {hasReplayed && (
        <Notice
          flush
          tone="warning"
          actions={
            <Button size="small" onClick={attempt(() => forgetResolution(path))}>
              Forget the Resolution
            </Button>
          }
        >
          You resolved these conflicts before, and rerere remembered how. Check that it still fits.
        </Notice>
      )}
      {isExecutable !== undefined && !isResolved && (
        <Notice
          flush
          actions={<Choice label="Executable" checked={isExecutable} onChange={setExecutable} />}
        >
          Only one side made this file executable.
        </Notice>
      )}
    </ConflictPage>
  );
}

/** They come after the text, since tracing lines through a long history takes its time. */
function useOrigins(session: FileSession): Origins[] | null {
  const file = useStore(session.store, (state) => state.opened?.file);
  const [found, setFound] = useState<{ file: unknown; origins: Origins[] }>();
  useEffect(() => {
    if (!file) return;
    const request = new AbortController();
    const conflicts = file.text?.regions.filter(({ kind }) => kind === 'conflict');
    const ranges = conflicts?.map(({ ours, theirs }) => ({ ours, theirs }));
    call('conflicts.origins', { path: file.path, ranges }, { signal: request.signal }).then(
      (origins) => setFound({ file, origins }),
      // A shallow or partial clone lacks that history, and the conflict can be resolved without it.
      () => {},
    );
    return () => request.abort();
  }, [file]);
  return found && found.file === file ? found.origins : null;
}
