import { Check } from 'lucide-react';
import { useEffect, type KeyboardEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { FileChoice, Origins } from '../../core/service/contract/conflicts';
import { displayName } from '../../core/service/model/text';
import { askForTrust } from '../operations/trust';
import { Button } from '../ui/controls';
import { askToConfirm } from '../ui/dialog';
import { isFocusLost } from '../ui/focus';
import { matchesShortcut } from '../ui/shortcut';
import { ErrorState, LoadingState, Notice } from '../ui/states';
import { ChoicePage } from './choice-page';
import { EditorFooter, EditorTools } from './editor/editor-bars';
import { EditorFind } from './editor/editor-find';
import { EditorPanes } from './editor/editor-panes';
import type { FileSession } from './file-session';
import './resolver.css';

interface ConflictPageProps {
  session: FileSession;
  origins: Origins[] | null;
  onChoose: (choice: FileChoice) => void;
  /** Takes the file as it is. Absent once it is resolved. */
  onFinish?: () => void;
  finishLabel: string;
  /** At the end of the bar. */
  controls: ReactNode;
  /** Notices. */
  children?: ReactNode;
}

export function confirmMarkers(path: string): Promise<boolean> {
  return askToConfirm({
    title: 'Conflict markers are left',
    body: `${displayName(path)} still has conflict markers. If you mark it resolved, they will be committed as part of its text.`,
    confirmLabel: 'Mark Resolved Anyway',
    danger: true,
  });
}

/** After a file is resolved, its page goes and the next one's comes. */
function takeLostFocus(page: HTMLElement | null): void {
  if (isFocusLost()) page?.focus();
}

/** One file: the three panes, or a choice between whole versions. */
export function ConflictPage({
  session,
  origins,
  onChoose,
  onFinish,
  finishLabel,
  controls,
  children,
}: ConflictPageProps) {
  const { opened, failure } = useStore(session.store);
  useSavingOnLeave(session);
  if (failure) {
    const isUntrusted = failure.code === 'untrusted';
    const retry = async () => (!isUntrusted || (await askForTrust(failure))) && session.reload();
    const button = (
      <Button onClick={() => void retry()}>
        {isUntrusted ? 'Review What Would Run' : 'Try Again'}
      </Button>
    );
    return <ErrorState title="This file could not be opened" failure={failure} actions={button} />;
  }
  if (!opened) return <LoadingState label="Reading the conflict" />;
  const { file, sides, editor } = opened;
  const name = displayName(file.path);
  const cut = name.lastIndexOf('/') + 1;
  // With the focus on a button, Undo must still mean the last edit, not the last operation.
  const onKeyDown = (event: KeyboardEvent) => {
    const keys = {
      'Mod+Z': editor?.undo,
      'Mod+Shift+Z': editor?.redo,
      Escape: editor?.finder.store.getState().isOpen && (() => editor.finder.close()),
      'Mod+Enter': editor && onFinish,
    };
    const [, run] =
      Object.entries(keys).find(([key]) => matchesShortcut(event.nativeEvent, key)) ?? [];
    const isFinding = (event.target as Element).matches('.find-bar input');
    if (!run || event.defaultPrevented || isFinding) return;
    event.preventDefault();
    run();
  };
  return (
    <section
      className="column resolver"
      aria-label={`Conflicts in ${name}`}
      tabIndex={-1}
      ref={takeLostFocus}
      onKeyDown={onKeyDown}
    >
      <header className="pane-bar">
        <h2 className="truncate resolver-path" title={name}>
          <span className="muted">{name.slice(0, cut)}</span>
          {name.slice(cut)}
        </h2>
        {editor ? <EditorTools editor={editor} /> : <span className="spacer" />}
        {controls}
      </header>
      <UnsavedNotice session={session} />
      {children}
      {editor ? (
        <>
          <EditorFind editor={editor} />
          <EditorPanes editor={editor} origins={origins} />
          <EditorFooter editor={editor}>
            {(isDone) =>
              onFinish && (
                <Button variant={isDone ? 'primary' : 'default'} icon={Check} onClick={onFinish}>
                  {finishLabel}
                </Button>
              )
            }
          </EditorFooter>
        </>
      ) : (
        <ChoicePage
          file={file}
          sides={sides}
          origins={origins?.at(0)}
          onChoose={onChoose}
          onKeep={onFinish}
        />
      )}
    </section>
  );
}

function UnsavedNotice({ session }: { session: FileSession }) {
  const unsaved = useStore(session.store, (state) => state.unsaved);
  if (!unsaved) return null;
  if (unsaved.code !== 'changed-meanwhile') {
    const retry = (
      <Button size="small" onClick={() => void session.save()}>
        Try Again
      </Button>
    );
    return (
      <Notice flush tone="danger" actions={retry}>
        Your latest edits are not saved. {unsaved.message}
      </Notice>
    );
  }
  const actions = (
    <>
      <Button size="small" onClick={() => void session.reload()}>
        Load the File from Disk
      </Button>
      <Button size="small" onClick={() => void session.save({ overwrites: true })}>
        Overwrite It with Mine
      </Button>
    </>
  );
  return (
    <Notice flush tone="warning" actions={actions}>
      This file was changed outside Plait while you were editing it. Your latest edits are not
      saved.
    </Notice>
  );
}

function useSavingOnLeave(session: FileSession): void {
  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener('blur', () => void session.save(), { signal });
    window.addEventListener('beforeunload', () => session.saveAtOnce(), { signal });
    return () => listening.abort();
  }, [session]);
}
