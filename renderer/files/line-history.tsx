import { GitCommitVertical, GitMerge, ScanText, UserRoundSearch } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import type { DiffOptions } from '../../core/service/contract/diff';
import type { DiffLines, LineHistoryEntry } from '../../core/service/contract/files';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { DiffView } from '../diff/diff-view';
import { takeOver } from '../diff/model/commands';
import { DiffDocument } from '../diff/model/diff-document';
import { useDiffOptions } from '../diff/options';
import type { DiffExtensions } from '../diff/view/extensions';
import { Avatar } from '../ui/avatar';
import { IconButton } from '../ui/controls';
import { describeFailure } from '../ui/failure';
import { countOf, formatAge, shortId } from '../ui/format';
import { EmptyState, ErrorState, LoadingState, Spinner } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { showLineInCommit } from './commands';
import { useStrayFocus } from './focus';
import { goTo } from './store';

interface Shown {
  entries: LineHistoryEntry[];
  document: DiffDocument;
}

/** One diff in which each "file" is what one commit did to the lines. */
function documentOf(entries: LineHistoryEntry[], options: DiffOptions): DiffDocument {
  const patches = entries.map(({ patch }) => patch);
  const files = patches.map(({ before, after }) => ({
    path: after.path,
    status: before ? ('M' as const) : ('A' as const),
    oldPath: before?.path === after.path ? undefined : before?.path,
  }));
  return new DiffDocument(
    {
      ask: (question, signal) =>
        call('files.askPatches', { patches, options, question }, { signal }),
      targetOf: (file) => ({
        ...file,
        commit: entries[files.findIndex((it) => it === file)].commit?.id,
      }),
    },
    { files, diffs: [], counts: files.map(() => null) },
  );
}

function useLineHistory(traced: DiffLines, top: number | undefined) {
  const options = useDiffOptions();
  const [shown, setShown] = useState<Shown | null>(null);
  const [outcome, setOutcome] = useState<Failure | 'done' | null>(null);
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    let latest: Shown | undefined;
    let drawn = Promise.resolve();
    let entries: LineHistoryEntry[] = [];
    const draw = async () => {
      if (signal.aborted || latest?.entries === entries) return;
      const next = { entries, document: documentOf(entries, options) };
      if (latest) await takeOver(next.document, latest.document);
      else if (top) next.document.scrollTo(top);
      if (!signal.aborted) setShown((latest = next));
    };
    const onUpdate = ({ from, items }: { from: number; items: LineHistoryEntry[] }) => {
      entries = [...entries.slice(0, from), ...items];
      drawn = drawn.then(draw);
    };
    const input = { ...traced, ignoreWhitespace: options.ignoreWhitespace };
    void call('files.lineHistory', input, { signal, onUpdate })
      .then(() => drawn)
      .then(() => 'done' as const, describeFailure)
      .then((result) => signal.aborted || setOutcome(result));
    return () => {
      pending.abort();
      setShown(null);
      setOutcome(null);
    };
  }, [traced, options, top]);
  const document = shown?.document;
  useEffect(() => () => document?.close(), [document]);
  return { shown, outcome };
}

export function LineHistory({ traced, top }: { traced: DiffLines; top?: number }) {
  const { shown, outcome } = useLineHistory(traced, top);
  useStrayFocus(shown !== null);
  const extensions = useMemo(
    (): DiffExtensions => ({
      header: (nth) => <EntryHeader entry={shown!.entries[nth]} ownPath={traced.path} />,
    }),
    [shown, traced],
  );
  if (outcome && outcome !== 'done')
    return <ErrorState title="These lines cannot be traced" failure={outcome} />;
  if (!shown && outcome)
    return <EmptyState icon={ScanText} title="No commit changed these lines" />;
  if (!shown) return <LoadingState label="Following the lines back" />;
  return (
    <>
      <DiffView document={shown.document} extensions={extensions} />
      <div className="files-status muted" role="status" aria-label="Line history">
        {!outcome && <Spinner />}
        {countOf(shown.entries.length, 'change')}
        {outcome ? ', newest first' : ' so far'}
      </div>
    </>
  );
}

function EntryHeader({ entry, ownPath }: { entry: LineHistoryEntry; ownPath: string }) {
  const { commit, isMerge, patch } = entry;
  const { path } = patch.after;
  const [lines] = patch.ranges;
  const show = () => void showLineInCommit({ commit, path }, lines.start).catch(reportFailure);
  return (
    <div className="files-entry">
      {commit ? (
        <Avatar name={commit.author} size={18} />
      ) : (
        <GitCommitVertical size={16} aria-hidden />
      )}
      <button
        type="button"
        className="files-entry-subject truncate"
        title="Show the commit"
        onClick={show}
      >
        {commit ? displayLine(commit.subject) || shortId(commit.id) : 'Not committed yet'}
      </button>
      {isMerge && <GitMerge size={13} role="img" aria-label="A merge, against its first parent" />}
      {path !== ownPath && <span className="diff-tag truncate">{displayName(path)}</span>}
      <span className="spacer" />
      {commit && (
        <>
          <span className="muted truncate files-entry-author">{displayLine(commit.author)}</span>
          <span className="muted">{commit.time !== null && formatAge(commit.time)}</span>
          <span className="mono muted">{shortId(commit.id)}</span>
        </>
      )}
      <IconButton
        size="small"
        icon={UserRoundSearch}
        label="Blame this version"
        onClick={() => goTo({ commit: commit?.id ?? null, path, isBlame: true, lines })}
      />
    </div>
  );
}
