import { useCallback, useEffect, useLayoutEffect, useRef, type KeyboardEvent } from 'react';
import type { CommitRow, HistoryView } from '../../core/service/contract/history';
import type { RefSummary } from '../../core/service/contract/refs';
import { actionsOn } from '../actions/registry';
import { later } from '../app/later';
import { useChanges } from '../changes/store';
import { describeFailure } from '../ui/failure';
import { ContextMenu, openContextMenuOn, type MenuEntry } from '../ui/menu';
import { reportFailure } from '../ui/toasts';
import { rowAfterKey, VirtualRows } from '../ui/virtual-rows';
import { CommitLine, commitLineId } from './commit-line';
import './commit-list.css';
import { foldByKey } from './folding';
import { GraphCanvas } from './graph-canvas';
import { textIndent } from './graph-painter';
import { cursorRow, selectRow } from './navigation';
import { rowHeight, type Pages } from './pages';
import { commitList, useHistory } from './store';
import { LineToHead, UncommittedLine } from './uncommitted-line';

const GraphNotices = later(async () => (await import('../lineage/graph-notices')).GraphNotices);

/** Rows fetched beyond those in sight, so that scrolling finds them ready. */
const lookAhead = 60;
/** A row's text clears the lanes of this many rows around it, so that subjects line up in runs. */
const calmRows = 6;
const foldKeys: Record<string, 'left' | 'right' | undefined> = {
  ArrowLeft: 'left',
  ArrowRight: 'right',
};
const viKeys: Record<string, string> = { j: 'ArrowDown', k: 'ArrowUp' };

interface CommitListProps {
  view: HistoryView;
  pages: Pages;
}

export function CommitList({ view, pages }: CommitListProps) {
  const selectedRow = useHistory((state) => state.selection?.row ?? null);
  const hasUncommitted = useChanges(({ count }) => count > 0) && view.headRow !== null;
  const offset = useRef(0);
  const menu = useRef<MenuEntry[]>([]);
  const onMenu = useCallback((commit: CommitRow, ref?: RefSummary) => {
    menu.current = ref ? actionsOn('ref', ref) : actionsOn('commit', commit);
  }, []);

  useLayoutEffect(() => commitList.current?.scrollTo(useHistory.getState().initialOffset), [view]);
  useLayoutEffect(
    // So that the list comes back where it was, after the detail has had the whole window.
    () => () => useHistory.setState({ initialOffset: offset.current }),
    [],
  );
  useEffect(() => markWhenDrawn(view.isComplete ? 'whole-history' : 'first-rows'), [view]);
  useEffect(() => {
    if (document.activeElement === document.body) commitList.current?.focus();
  }, []);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const direction = foldKeys[event.key];
    if (direction) foldByKey(direction, event.shiftKey).catch(reportFailure);
    const page = Math.max(1, Math.floor(commitList.current!.viewport().height / rowHeight) - 1);
    const key = viKeys[event.key] ?? event.key;
    const next = rowAfterKey(key, cursorRow(event.shiftKey), view.rowCount, page);
    if (next !== null) selectRow(next, event.shiftKey ? 'compare' : 'step');
    if (next !== null || openContextMenuOn(event, commitLineId(selectedRow ?? -1)))
      event.preventDefault();
  };

  return (
    <>
      <ContextMenu entries={() => menu.current}>
        <VirtualRows
          className="commit-list"
          role="listbox"
          aria-label="Commits"
          aria-multiselectable
          aria-busy={!view.isComplete}
          aria-activedescendant={selectedRow === null ? undefined : commitLineId(selectedRow)}
          tabIndex={0}
          handle={commitList}
          count={view.rowCount}
          rowHeight={rowHeight}
          leadingRows={hasUncommitted ? 1 : 0}
          onKeyDown={onKeyDown}
          onContextMenuCapture={() => (menu.current = [])}
        >
          {(viewport) => {
            offset.current = viewport.offset;
            const { first, end } = viewport;
            return <RowsInSight {...{ view, pages, first, end, hasUncommitted, onMenu }} />;
          }}
        </VirtualRows>
      </ContextMenu>
      <GraphNotices />
    </>
  );
}

/** For profiles and the launch benchmark. */
function markWhenDrawn(name: string): void {
  if (performance.getEntriesByName(name).length > 0) return;
  requestAnimationFrame(() => setTimeout(() => performance.mark(name)));
}

function indentAt(pages: Pages, row: number): number {
  let width = 0;
  for (let near = Math.max(row - calmRows, 0); near <= row + calmRows; near++)
    width = Math.max(width, pages.rowAt(near)?.width ?? 0);
  return textIndent(width);
}

interface RowsInSightProps extends CommitListProps {
  first: number;
  end: number;
  hasUncommitted: boolean;
  onMenu: (commit: CommitRow, ref?: RefSummary) => void;
}

function RowsInSight({ view, pages, first, end, hasUncommitted, onMenu }: RowsInSightProps) {
  const selection = useHistory((state) => state.selection);
  const pagesVersion = useHistory((state) => state.pagesVersion);
  const rows = Array.from({ length: Math.max(0, end - first) }, (_, nth) => first + nth);

  useEffect(() => {
    // Those in sight are asked for first.
    const loads = [pages.load(first, end), pages.load(first - lookAhead, end + lookAhead)];
    Promise.all(loads).catch((error: unknown) => {
      const failure = describeFailure(error);
      // A view that has gone stale is about to be replaced.
      if (failure.code !== 'changed-meanwhile') useHistory.setState({ failure });
    });
  }, [pages, first, end]);
  useEffect(() => {
    const times: number[] = [];
    for (let row = first; row < end; row++) times.push(pages.rowAt(row)?.commitTime ?? 0);
    const known = times.filter((time) => time > 0);
    if (known.length > 0)
      useHistory.setState({ timesInSight: [Math.min(...known), Math.max(...known)] });
  }, [pages, pagesVersion, first, end]);

  return (
    <>
      {rows.map((row) => {
        const indent = indentAt(pages, Math.max(row, 0));
        if (row < 0) return <UncommittedLine key={row} indent={indent} />;
        const commit = pages.rowAt(row);
        if (!commit) return <div key={row} className="commit-line is-loading" aria-hidden />;
        const isSelected = commit.id === selection?.id || commit.id === selection?.other?.id;
        return (
          <CommitLine
            key={row}
            rowCount={view.rowCount}
            {...{ row, commit, isSelected, indent, onMenu }}
          />
        );
      })}
      {hasUncommitted && <LineToHead first={first} end={end} headRow={view.headRow!} />}
      <GraphCanvas pages={pages.covering(first, end)} first={first} end={end} />
    </>
  );
}
