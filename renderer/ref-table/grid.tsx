import { ArrowDown, ArrowUp } from 'lucide-react';
import { useRef, useState, type KeyboardEvent, type MouseEvent } from 'react';
import type {
  RefTablePage,
  RefTableQuery,
  RefTableRow,
} from '../../core/service/contract/ref-table';
import { displayName } from '../../core/service/model/text';
import { actionsOn } from '../actions/registry';
import { goToRef } from '../history/navigation';
import { refIcons } from '../refs/ref-label';
import { useRefs } from '../refs/store';
import { Avatar } from '../ui/avatar';
import { formatAge, formatCount, formatDateTime } from '../ui/format';
import { ContextMenu, openContextMenuOn } from '../ui/menu';
import { FollowSight } from '../ui/rows-in-sight';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../ui/virtual-rows';
import { deletePicked, pick, toggle } from './picking';
import { changeListed, useRefTable } from './store';

const rowHeight = 28;
const rowId = (row: number) => `ref-table-row-${row}`;
const summaryOf = (row?: RefTableRow) =>
  useRefs.getState().refs.find(({ name }) => name === row?.name);

function SortHeader({ column, label }: { column: RefTableQuery['column']; label: string }) {
  const order = useRefTable((state) =>
    state.column !== column ? undefined : state.isDescending ? 'descending' : 'ascending',
  );
  const isDescending = order ? order === 'ascending' : column !== 'name' && column !== 'author';
  const Arrow = order === 'descending' ? ArrowDown : ArrowUp;
  return (
    <span role="columnheader" aria-sort={order} data-column={column}>
      <button type="button" onClick={() => useRefTable.setState({ column, isDescending })}>
        {label}
        {order && <Arrow size={12} aria-hidden />}
      </button>
    </span>
  );
}

function Cells({ row, isPicked }: { row: RefTableRow; isPicked: boolean }) {
  const [, folder, name] = /^refs\/(\w+)\/(.*)$/s.exec(row.name)!;
  const Icon = refIcons[folder === 'heads' ? 'branch' : folder === 'tags' ? 'tag' : 'remote'];
  const label = displayName(name);
  const count = (column: 'ahead' | 'behind') => (
    <span role="gridcell" data-column={column} className={row.distance?.[column] ? '' : 'muted'}>
      {row.distance && formatCount(row.distance[column])}
    </span>
  );
  return (
    <>
      <span role="gridcell">
        <input
          type="checkbox"
          tabIndex={-1}
          aria-label={`Select ${label}`}
          checked={isPicked}
          disabled={row.isCheckedOut}
          readOnly
        />
      </span>
      <span role="gridcell" data-column="name" title={label}>
        <Icon size={14} aria-hidden />
        <span className="truncate">{label}</span>
        {row.isCheckedOut && <span className="ref-table-mark">checked out</span>}
        {row.isMerged && !row.isCheckedOut && (
          <span className="ref-table-mark" data-tone="success">
            merged
          </span>
        )}
        {row.isGone && (
          <span
            className="ref-table-mark"
            data-tone="warning"
            title="Its upstream has been deleted"
          >
            gone
          </span>
        )}
      </span>
      <span role="gridcell" data-column="subject" className="muted" title={row.subject}>
        <span className="truncate">{row.subject}</span>
      </span>
      <span role="gridcell">
        {row.author && <Avatar name={row.author} />}
        <span className="truncate">{row.author}</span>
      </span>
      <span
        role="gridcell"
        className="muted"
        title={row.time === null ? undefined : formatDateTime(row.time)}
      >
        {row.time !== null && formatAge(row.time)}
      </span>
      {count('ahead')}
      {count('behind')}
    </>
  );
}

interface RefGridProps {
  query: RefTableQuery;
  answer: RefTablePage;
  isBusy: boolean;
  onPage: (start: number) => void;
}

export function RefGrid({ query, answer, isBusy, onPage }: RefGridProps) {
  const { total, start, rows } = answer;
  const picked = useRefTable((state) => state.picked);
  const list = useRef<VirtualRowsHandle>(null);
  const [wanted, setCursor] = useState(0);
  const cursor = Math.min(wanted, total - 1);
  const rowAt = (at: number) => (at < start ? undefined : rows.at(at - start));
  const pickTo = (at: number) => pick(query, [Math.min(cursor, at), Math.max(cursor, at)]);
  const show = (row?: RefTableRow) => {
    const summary = summaryOf(row);
    if (summary) goToRef(summary);
  };
  const onClick = (event: MouseEvent, at: number, row: RefTableRow) => {
    if (event.shiftKey) pickTo(at);
    else if (event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement)
      toggle(row);
    setCursor(at);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const { key } = event;
    if (
      event.target instanceof HTMLButtonElement ||
      (event.target instanceof HTMLInputElement && event.target.tabIndex === 0)
    )
      return;
    const { first, end } = list.current!.viewport();
    const next = rowAfterKey(key, cursor, total, end - first - 1);
    const row = rowAt(cursor);
    if (next !== null) {
      if (event.shiftKey) pickTo(next);
      setCursor(next);
      list.current!.reveal(next);
    } else if (key === ' ' && row) toggle(row);
    else if (key === 'Enter') show(row);
    else if (key === 'Delete') deletePicked();
    else if (key === 'Escape') changeListed({});
    else if (key === 'a' && (event.ctrlKey || event.metaKey)) pick(query, [0, total]);
    else if (!openContextMenuOn(event, rowId(cursor))) return;
    event.preventDefault();
  };
  const menu = () => {
    const summary = summaryOf(rowAt(cursor));
    return summary ? actionsOn('ref', summary) : [];
  };
  return (
    <div
      role="grid"
      className="column ref-table-grid"
      tabIndex={0}
      aria-label="Branches and tags"
      aria-multiselectable
      aria-busy={isBusy}
      aria-rowcount={total + 1}
      aria-activedescendant={rowId(cursor)}
      onKeyDown={onKeyDown}
    >
      <div role="row" aria-rowindex={1} className="ref-table-row ref-table-head">
        <span role="columnheader">
          <input
            type="checkbox"
            aria-label="Select all"
            ref={(box) =>
              void (box && (box.indeterminate = picked.size > 0 && picked.size < total))
            }
            checked={picked.size > 0}
            onChange={() => (picked.size > 0 ? changeListed({}) : pick(query, [0, total]))}
          />
        </span>
        <SortHeader column="name" label="Name" />
        <span role="columnheader" data-column="subject">
          Latest change
        </span>
        <SortHeader column="author" label="Author" />
        <SortHeader column="age" label="Updated" />
        <SortHeader column="ahead" label="Ahead" />
        <SortHeader column="behind" label="Behind" />
      </div>
      <ContextMenu entries={menu}>
        <VirtualRows role="rowgroup" count={total} rowHeight={rowHeight} handle={list}>
          {({ first, end }) => (
            <>
              <FollowSight {...{ first, onPage }} />
              {Array.from({ length: end - first }, (_, nth) => {
                const at = first + nth;
                const row = rowAt(at);
                const isPicked = !!row && picked.has(row.name);
                return (
                  <div
                    key={at}
                    id={rowId(at)}
                    role="row"
                    className="ref-table-row"
                    aria-rowindex={at + 2}
                    aria-selected={isPicked}
                    data-cursor={at === cursor || undefined}
                    onClick={(event) => row && onClick(event, at, row)}
                    onDoubleClick={({ target }) => target instanceof HTMLInputElement || show(row)}
                    onContextMenu={() => setCursor(at)}
                  >
                    {row && <Cells {...{ row, isPicked }} />}
                  </div>
                );
              })}
            </>
          )}
        </VirtualRows>
      </ContextMenu>
    </div>
  );
}
