import { ChevronDown, FileCheck, GitMerge, ListFilter, Maximize2, Minimize2 } from 'lucide-react';
import type { Base, CommitChanges } from '../../core/service/contract/detail';
import { runAction } from '../actions/registry';
import { usePreference } from '../api/preferences';
import { DiffControls, DiffTotals } from '../diff/diff-toolbar';
import { DiffView } from '../diff/diff-view';
import { useDocument } from '../diff/store';
import type { DiffDocument } from '../diff/model/diff-document';
import { Button, IconButton } from '../ui/controls';
import { shortId } from '../ui/format';
import { DropdownMenu } from '../ui/menu';
import { EmptyState, ErrorState, Notice } from '../ui/states';
import { maximisedPreference, maximiseShortcut } from './maximised';
import type { ShownCommit } from './use-commit';

interface ChangesSideProps {
  shown: ShownCommit;
  onBase: (base: Base) => void;
  onRetry: () => void;
}

export function ChangesSide({ shown, onBase, onRetry }: ChangesSideProps) {
  const { changes, commit, other } = shown;
  const isMerge = commit.parents.length > 1 && !other;
  return (
    <div className="column">
      <div className={`pane-bar changes-bar ${isMerge ? 'of-merge' : ''}`}>
        {changes.document && <DiffTotals document={changes.document} />}
        {isMerge && <BaseChoice shown={shown} onBase={onBase} />}
        <span className="truncate spacer muted">
          {changes.document && <Remark changes={changes} />}
        </span>
        <DiffControls />
        <MaximiseButton />
      </div>
      {changes.document ? (
        <Changes changes={changes} onBase={onBase} />
      ) : (
        <ErrorState
          title="The changes cannot be read"
          failure={changes.failure}
          actions={<Button onClick={onRetry}>Try Again</Button>}
        />
      )}
    </div>
  );
}

interface ChangesProps extends Pick<ChangesSideProps, 'onBase'> {
  changes: CommitChanges & { document: DiffDocument };
}

function Changes({ changes, onBase }: ChangesProps) {
  const { document, base, comparison, hasUnsoughtRenames } = changes;
  const isAnyListed = useDocument(document, ({ listed }) => listed.length > 0);
  if (isAnyListed) {
    return (
      <>
        {hasUnsoughtRenames && (
          <Notice flush>
            With this many files, those that were both moved and edited show as deleted and added.
            Raise diff.renameLimit to pair them.
          </Notice>
        )}
        <DiffView document={document} />
      </>
    );
  }
  if (document.files.length > 0)
    return <EmptyState icon={ListFilter} title="No file matches the filter" />;
  if (base === 'combined') {
    const action = <Button onClick={() => onBase(0)}>Compare with the First Parent</Button>;
    return (
      <EmptyState icon={GitMerge} title="A clean merge" actions={action}>
        Every change in it came from one parent or another.
      </EmptyState>
    );
  }
  if (base === 'remerge') {
    return (
      <EmptyState icon={GitMerge} title="Nothing was changed by hand">
        Merging the parents again gives just what was committed.
      </EmptyState>
    );
  }
  const where = comparison.paths.length > 0 ? ' in these paths' : '';
  return <EmptyState icon={FileCheck} title={`No files changed${where}`} />;
}

function Remark({ changes: { base, isCleanMerge } }: { changes: CommitChanges }) {
  if (base === 'remerge') return 'From an automatic merge to what was committed';
  if (isCleanMerge === (base === 'combined')) return null;
  return (
    <>
      {isCleanMerge && 'Clean merge'}
      <span className="changes-remark-detail">
        {isCleanMerge ? ': showing what it brought in' : 'Where it differs from every parent'}
      </span>
    </>
  );
}

function BaseChoice({ shown, onBase }: Omit<ChangesSideProps, 'onRetry'>) {
  const { changes, commit, request } = shown;
  const chosen = changes.document ? changes.base : request.base;
  const stashParts = ['its base', 'its index', 'its untracked files'];
  const nameOf = (base: Base | undefined) =>
    typeof base === 'number'
      ? `Against ${(request.isStash && stashParts[base]) || `parent ${base + 1}`}`
      : base === 'remerge'
        ? 'Changed by hand'
        : 'Combined';
  const entry = (base: Base, title: string) => ({
    title,
    checked: base === chosen,
    run: () => onBase(base),
  });
  const entries = () => [
    entry('combined', 'Combined: what differs from every parent'),
    ...(commit.parents.length === 2 && !request.isStash
      ? [entry('remerge', 'Changed by hand: what differs from an automatic merge')]
      : []),
    ...commit.parents.map((id, nth) => entry(nth, `${nameOf(nth)}, ${shortId(id)}`)),
  ];
  return (
    <DropdownMenu entries={entries}>
      <Button size="small" icon={GitMerge} title="Choose what to compare with">
        {nameOf(chosen)}
        <ChevronDown size={12} aria-hidden />
      </Button>
    </DropdownMenu>
  );
}

export function MaximiseButton() {
  const [isMaximised] = usePreference(maximisedPreference, false);
  return (
    <IconButton
      icon={isMaximised ? Minimize2 : Maximize2}
      label={isMaximised ? 'Show the graph again' : 'Maximise the commit'}
      shortcut={maximiseShortcut}
      onClick={() => runAction('detail.maximise')}
    />
  );
}
