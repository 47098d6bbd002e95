import { CircleCheck, ShieldQuestion } from 'lucide-react';
import { useEffect, useMemo } from 'react';
import type { Section, WorkingFile } from '../../core/service/contract/changes';
import type { Failure } from '../../core/service/contract/values';
import { runAction } from '../actions/registry';
import { DiffControls, DiffTotals } from '../diff/diff-toolbar';
import { DiffView } from '../diff/diff-view';
import { useDiffOptions } from '../diff/options';
import type { DiffExtensions, PickedLines } from '../diff/view/extensions';
import { askForTrust } from '../operations/trust';
import { Button } from '../ui/controls';
import { countOf, formatCount } from '../ui/format';
import { EmptyState, ErrorState, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { verbLooks } from './actions';
import { changeFiles, changeLines, hasOwnLines, verbsFor } from './commands';
import { LinesBar } from './lines-bar';
import { mostFilesShown, reloadDiff, useShownDiff, type ShownDiff } from './shown-diff';
import { useChanges } from './store';

const captions: Record<Section, string> = {
  conflicted: 'In conflict',
  unstaged: 'Not staged',
  untracked: 'Untracked',
  staged: 'Staged',
};

function extensionsFor(section: Section): DiffExtensions {
  const verbsOf = (file: WorkingFile) => verbsFor({ section, files: [file] });
  const verbsOfLines = (lines: PickedLines) => (hasOwnLines(lines) ? verbsOf(lines.file) : []);
  const countLines = ({ added, removed }: PickedLines) =>
    countOf(added.length + removed.length, 'Line');
  const fileActions: DiffExtensions['fileActions'] = (file, diff) => {
    const isRepository = (diff?.after ?? diff?.before)?.type === 'submodule';
    return verbsOf({ ...file, isRepository }).map((verb) => (
      <Button
        key={verb}
        size="small"
        onClick={() => void changeFiles(verb, [file]).catch(reportFailure)}
      >
        {section === 'conflicted' ? 'Mark Resolved' : `${verbLooks[verb].title} File`}
      </Button>
    ));
  };
  if (section === 'conflicted') return { fileActions };
  return {
    fileActions,
    hunkActions({ lines, isSelection }) {
      // Selected lines have a bar of their own.
      if (isSelection) return null;
      const picked = lines();
      return verbsOfLines(picked).map((verb) => (
        <button
          key={verb}
          type="button"
          className={`hunk-button ${verb}`}
          onClick={() => void changeLines(verb, picked).catch(reportFailure)}
        >
          {verbLooks[verb].title} Hunk
        </button>
      ));
    },
    selectionMenu: (lines) =>
      verbsOfLines(lines)
        .reverse()
        .map((verb) => ({
          ...verbLooks[verb],
          title: `${verbLooks[verb].title} ${countLines(lines)}`,
          run: () => void changeLines(verb, lines).catch(reportFailure),
        })),
  };
}

export function DiffSide() {
  const { shown, failure } = useShownDiff();
  const hasSelection = useChanges(({ selection }) => selection !== null);
  const options = useDiffOptions();
  useEffect(() => {
    useShownDiff.setState({ options });
    void reloadDiff();
  }, [options]);
  if (!hasSelection) {
    return (
      <EmptyState icon={CircleCheck} title="Nothing to commit">
        Files show here as soon as you save them.
      </EmptyState>
    );
  }
  return (
    <div className="column">
      <div className="pane-bar">
        {shown && <span className="change-caption">{captions[shown.section]}</span>}
        {shown && shown.document.files.length > 1 && <DiffTotals document={shown.document} />}
        <span className="truncate spacer muted change-tip">
          {shown && shown.section !== 'conflicted' && 'Click line numbers to pick lines'}
        </span>
        <DiffControls />
      </div>
      {failure ? <Unreadable failure={failure} /> : shown && <Diff shown={shown} />}
    </div>
  );
}

export function TrustButton({ failure }: { failure: Failure }) {
  if (failure.code !== 'untrusted') return null;
  return (
    <Button size="small" onClick={() => void askForTrust(failure)}>
      Review and Trust…
    </Button>
  );
}

function Unreadable({ failure }: { failure: Failure }) {
  if (failure.code === 'untrusted') {
    return (
      <EmptyState
        icon={ShieldQuestion}
        title="This file needs a filter"
        actions={<TrustButton failure={failure} />}
      >
        {failure.message}
      </EmptyState>
    );
  }
  const retry = <Button onClick={() => void reloadDiff(true)}>Try Again</Button>;
  return <ErrorState title="The changes cannot be read" failure={failure} actions={retry} />;
}

function Diff({ shown: { section, document } }: { shown: ShownDiff }) {
  const extensions = useMemo(() => extensionsFor(section), [section]);
  const selectedCount = useChanges(({ selection }) => selection?.paths.size ?? 0);
  const isDirtySubmodule = useChanges(({ files }) =>
    files[section].some(
      ({ path, isDirty }) => isDirty && document.files.some((it) => it.path === path),
    ),
  );
  return (
    <>
      {section === 'conflicted' && (
        <Notice
          flush
          tone="warning"
          actions={
            <Button size="small" variant="primary" onClick={() => runAction('changes.resolve')}>
              Resolve…
            </Button>
          }
        >
          Both sides changed this file. Below is how it now differs from the current commit.
        </Notice>
      )}
      {isDirtySubmodule && (
        <Notice flush>
          This submodule has uncommitted work of its own, which has to be committed there.
        </Notice>
      )}
      {selectedCount > mostFilesShown && (
        <Notice flush>
          Showing the first {mostFilesShown} of {formatCount(selectedCount)} selected files.
        </Notice>
      )}
      <div className="column working-diff">
        {document.files.length > 0 && <DiffView document={document} extensions={extensions} />}
        <LinesBar
          document={document}
          entriesFor={(lines) => extensions.selectionMenu?.(lines) ?? []}
        />
      </div>
    </>
  );
}
