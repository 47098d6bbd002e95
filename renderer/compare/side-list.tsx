import { CircleCheck, Equal } from 'lucide-react';
import { useEffect, useId, useRef, useState, type KeyboardEvent } from 'react';
import type { CommitBrief } from '../../core/service/contract/lineage';
import { displayLine } from '../../core/service/model/text';
import { actionsOn } from '../actions/registry';
import { call } from '../api/client';
import { rowHeight } from '../history/pages';
import { Avatar } from '../ui/avatar';
import { countOf, formatAge, formatCount, shortId } from '../ui/format';
import { ContextMenu, openContextMenuOn } from '../ui/menu';
import { EmptyState, Spinner } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../ui/virtual-rows';
import type { Equivalents } from './use-compared';

const pageLength = 100;

interface SideListProps {
  label: string;
  otherLabel: string;
  ids: string[];
  equivalents: Equivalents;
  selected: string | null;
  onSelect: (id: string | null) => void;
}

/** The commits that only one side has. */
export function SideList(props: SideListProps) {
  const { label, otherLabel, ids, equivalents, selected, onSelect } = props;
  const list = useRef<VirtualRowsHandle>(null);
  const idPrefix = useId();
  const selectedRow = selected ? ids.indexOf(selected) : -1;
  const twin = selected && equivalents.answer?.[selected];
  const shownRow = twin && selectedRow < 0 ? ids.indexOf(twin) : selectedRow;
  useEffect(() => {
    if (shownRow >= 0) list.current?.reveal(shownRow);
  }, [shownRow]);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const page = Math.max(1, Math.floor(list.current!.viewport().height / rowHeight) - 1);
    const next = rowAfterKey(event.key, selectedRow, ids.length, page);
    if (next !== null) onSelect(ids[next]);
    if (event.key === 'Escape') onSelect(null);
    if (next !== null || openContextMenuOn(event, idPrefix + selected)) event.preventDefault();
  };
  const title = `Only on ${label}`;
  return (
    <section className="column compare-side" aria-label={title}>
      <header>
        <h2 className="truncate">{title}</h2>
        <span className="muted">{countOf(ids.length, 'commit')}</span>
        <span className="truncate spacer muted compare-applied" role="status">
          {ids.length > 0 && <AppliedCount {...props} />}
        </span>
      </header>
      {ids.length === 0 ? (
        <EmptyState icon={CircleCheck} title="Nothing of its own">
          {otherLabel} has every commit of {label}.
        </EmptyState>
      ) : (
        <ContextMenu
          entries={() => (selectedRow < 0 ? [] : actionsOn('commit', { id: selected! }))}
        >
          <VirtualRows
            className="compare-list"
            role="listbox"
            aria-label={title}
            aria-activedescendant={selectedRow < 0 ? undefined : idPrefix + selected}
            tabIndex={0}
            handle={list}
            count={ids.length}
            rowHeight={rowHeight}
            onKeyDown={onKeyDown}
          >
            {({ first, end }) => <Lines {...props} {...{ first, end, idPrefix }} />}
          </VirtualRows>
        </ContextMenu>
      )}
    </section>
  );
}

function AppliedCount({ ids, otherLabel, equivalents: { answer, failure } }: SideListProps) {
  if (failure) return <span title={failure.message}>Not checked for cherry-picks</span>;
  if (!answer) return <Spinner />;
  const count = ids.filter((id) => id in answer).length;
  return count > 0 && `${formatCount(count)} already applied on ${otherLabel}`;
}

/** Of the pages around the rows in sight. */
function useBriefs(ids: string[], first: number, end: number): Map<string, CommitBrief> {
  const [briefs, setBriefs] = useState(new Map<string, CommitBrief>());
  const from = Math.max(0, Math.floor(first / pageLength - 0.5)) * pageLength;
  const to = Math.ceil(end / pageLength + 0.5) * pageLength;
  useEffect(() => {
    const pending = new AbortController();
    call('lineage.briefs', { ids: ids.slice(from, to) }, pending).then(
      (found) => setBriefs(new Map(found.map((brief) => [brief.id, brief]))),
      reportFailure,
    );
    return () => pending.abort();
  }, [ids, from, to]);
  return briefs;
}

function Lines(props: SideListProps & { first: number; end: number; idPrefix: string }) {
  const { ids, otherLabel, equivalents, selected, onSelect, first, end, idPrefix } = props;
  const briefs = useBriefs(ids, first, end);
  return ids.slice(first, end).map((id, nth) => {
    const commit = briefs.get(id);
    const twin = equivalents.answer?.[id];
    const author = displayLine(commit?.author ?? '');
    return (
      <div
        key={id}
        id={idPrefix + id}
        className={`compare-line ${commit?.shape ?? ''} ${twin ? 'is-applied' : ''} ${twin === selected ? 'is-twin' : ''}`}
        role="option"
        aria-selected={id === selected}
        aria-posinset={first + nth + 1}
        aria-setsize={ids.length}
        onMouseDown={() => onSelect(id)}
      >
        <span className="compare-author" title={author}>
          {author && <Avatar name={author} />}
        </span>
        <span className="truncate spacer compare-subject">
          {commit && (displayLine(commit.subject) || 'No message')}
        </span>
        {twin && (
          <span
            className="compare-twin"
            title={`${otherLabel} has this change as ${shortId(twin)}`}
          >
            <Equal size={11} role="img" aria-label="Already applied as" />
            {shortId(twin)}
          </span>
        )}
        <span className="muted compare-date">
          {typeof commit?.authorTime === 'number' && formatAge(commit.authorTime)}
        </span>
        <span className="muted mono">{shortId(id)}</span>
      </div>
    );
  });
}
