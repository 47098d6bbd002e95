import { range } from 'd3-array';
import { ChevronDown, ChevronRight, File, List, ListTree } from 'lucide-react';
import { useEffect, useId, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { CSSProperties, KeyboardEvent, MouseEvent, ReactNode } from 'react';
import type { ChangedFile, FileCounts } from '../../../core/service/contract/diff';
import { displayName } from '../../../core/service/model/text';
import { usePreference } from '../../api/preferences';
import { formatCount } from '../../ui/format';
import { ContextMenu, openContextMenuOn, type MenuEntry } from '../../ui/menu';
import { rowAfterKey, VirtualRows, type VirtualRowsHandle } from '../../ui/virtual-rows';
import { diffPreferences } from '../options';
import './file-list.css';
import { Counts, describeFile, FilePath, StatusMark } from './file-marks';
import { foldersAbove, treeRows, type FileRow } from './file-tree';

const fileRowHeight = 24;
const mostRowsAskedFor = 100;

/** Files are named by their place in `files`, which is in Git's order. */
export interface FileListProps {
  label: string;
  files: readonly ChangedFile[];
  /** Those to show, in order. */
  listed: readonly number[];
  current: number | undefined;
  /** Others that are selected with it. */
  alsoSelected?: ReadonlySet<number>;
  countsOf?: (file: number) => FileCounts | undefined;
  /** The event tells which modifier keys are held. */
  onSelect: (file: number, event: MouseEvent | KeyboardEvent) => void;
  /** A folder is named by its path, with the final slash. */
  onSelectFolder?: (folder: string) => void;
  /** An arrow key would step past the first or last row. True if another list took over. */
  onLeave?: (step: 1 | -1) => boolean;
  /** Enter, or a double click. */
  onOpen?: (file: number) => void;
  /** Called with the files in sight. */
  onSight?: (files: number[]) => void;
  menuOf: (file: number) => MenuEntry[];
  menuOfFolder?: (folder: string) => MenuEntry[];
  /** For all the files of a tree, which have no status: always in this shape, folders closed at first. */
  browsing?: 'tree' | 'list';
  /** Controls at the end of a row. */
  actionsOf?: (file: number) => ReactNode;
}

/** Changed files as a list or a tree, of any length. It asks for the height that would fit them. */
export function FileList(props: FileListProps) {
  const { label, files, listed, current, onSelect, onOpen, menuOf, browsing } = props;
  const [prefersTree] = usePreference(diffPreferences.filesAsTree, false);
  const isTree = browsing ? browsing === 'tree' : prefersTree;
  /** The folders that are not as they began. */
  const [toggled, setToggled] = useState<ReadonlySet<string>>(new Set());
  const browsedPath = browsing && files[current ?? -1]?.path;
  const [revealed, setRevealed] = useState<string>();
  if (browsedPath !== revealed) {
    setRevealed(browsedPath);
    setToggled(new Set([...toggled, ...foldersAbove(browsedPath ?? '')]));
  }
  /** The keyboard can rest on a folder, until another file becomes current. */
  const [resting, setResting] = useState<{ folder: string; current?: number } | null>(null);
  const list = useRef<VirtualRowsHandle>(null);
  const menu = useRef<MenuEntry[]>([]);
  const id = useId();
  const rows = useMemo(
    () =>
      isTree
        ? treeRows(files, listed, (folder) => toggled.has(folder) === !browsing)
        : listed.map((file): FileRow => ({ file, depth: 0, name: '' })),
    [files, listed, toggled, isTree, browsing],
  );
  const folder = isTree && resting?.current === current ? resting?.folder : undefined;
  const cursor = useMemo(() => {
    const path = folder ?? files[current ?? -1]?.path;
    return rows.findIndex((row) =>
      'file' in row
        ? folder === undefined && row.file === current
        : row.folder === path || (!row.isOpen && path?.startsWith(row.folder)),
    );
  }, [rows, files, current, folder]);
  useLayoutEffect(() => {
    // A file that was opened from elsewhere is shown among its neighbours.
    const isFromElsewhere = !!browsing && !document.activeElement?.matches('.file-list');
    list.current?.reveal(Math.max(cursor, 0), isFromElsewhere);
  }, [cursor, files, browsing]);

  const choose = (row: FileRow, event: MouseEvent | KeyboardEvent) => {
    setResting('folder' in row ? { folder: row.folder, current } : null);
    if ('file' in row) onSelect(row.file, event);
    else props.onSelectFolder?.(row.folder);
  };
  const open = (row: FileRow) => {
    if ('file' in row) return onOpen?.(row.file);
    const next = new Set(toggled);
    if (!next.delete(row.folder)) next.add(row.folder);
    setToggled(next);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const row = rows[cursor] as FileRow | undefined;
    if (event.altKey || event.target !== event.currentTarget) return;
    const page = Math.floor(list.current!.viewport().height / fileRowHeight) - 1;
    const target = rowAfterKey(event.key, cursor, rows.length, Math.max(page, 1));
    const togglingKey = row && 'folder' in row && (row.isOpen ? 'ArrowLeft' : 'ArrowRight');
    const step = ({ ArrowDown: 1, ArrowUp: -1 } as const)[event.key];
    if (step && target === cursor && props.onLeave?.(step)) return event.preventDefault();
    if (target !== null) choose(rows[target], event);
    else if (row && (event.key === 'Enter' || event.key === togglingKey)) open(row);
    else if (row?.depth && event.key === 'ArrowLeft') choose(parentRow(rows, cursor), event);
    else if (!openContextMenuOn(event, id + cursor)) return;
    event.preventDefault();
  };

  return (
    <ContextMenu entries={() => menu.current}>
      <VirtualRows
        handle={list}
        className="file-list"
        style={{ height: Math.min(rows.length, mostRowsAskedFor) * fileRowHeight }}
        role={isTree ? 'tree' : 'listbox'}
        aria-label={label}
        aria-multiselectable={props.alsoSelected !== undefined}
        aria-activedescendant={cursor < 0 ? undefined : id + cursor}
        tabIndex={0}
        count={rows.length}
        rowHeight={fileRowHeight}
        onKeyDown={onKeyDown}
        onContextMenuCapture={() => (menu.current = [])}
      >
        {({ first, end }) => (
          <>
            <SightReport rows={rows.slice(first, end)} onSight={props.onSight} />
            {range(first, end).map((place) => {
              const row = rows[place];
              const isFile = 'file' in row;
              return (
                <div
                  key={place}
                  id={id + place}
                  className="file-row"
                  style={{ '--depth': row.depth } as CSSProperties}
                  role={isTree ? 'treeitem' : 'option'}
                  aria-level={isTree ? row.depth + 1 : undefined}
                  aria-expanded={isFile ? undefined : row.isOpen}
                  aria-selected={
                    place === cursor || (isFile && !!props.alsoSelected?.has(row.file))
                  }
                  title={isFile ? describeFile(files[row.file]) : displayName(row.folder)}
                  onMouseDown={(event) => event.button === 0 && choose(row, event)}
                  onClick={() => !isFile && open(row)}
                  onDoubleClick={() => isFile && open(row)}
                  onContextMenu={() =>
                    (menu.current = isFile
                      ? menuOf(row.file)
                      : (props.menuOfFolder?.(row.folder) ?? []))
                  }
                >
                  <RowContent {...props} row={row} />
                </div>
              );
            })}
          </>
        )}
      </VirtualRows>
    </ContextMenu>
  );
}

function RowContent({
  row,
  files,
  countsOf,
  actionsOf,
  browsing,
}: FileListProps & { row: FileRow }) {
  if ('folder' in row) {
    const Chevron = row.isOpen ? ChevronDown : ChevronRight;
    return (
      <>
        <Chevron size={14} aria-hidden />
        <span className={`truncate spacer ${browsing ? '' : 'muted'}`}>
          {displayName(row.name)}
        </span>
        {!row.isOpen && !browsing && (
          <span className="line-counts muted">{formatCount(row.fileCount)}</span>
        )}
      </>
    );
  }
  const { path, status } = files[row.file];
  return (
    <>
      {browsing ? <File size={14} aria-hidden /> : <StatusMark status={status} />}
      <FilePath path={row.name || path} />
      <Counts counts={countsOf?.(row.file)} />
      {actionsOf?.(row.file)}
    </>
  );
}

function SightReport({ rows, onSight }: { rows: FileRow[] } & Pick<FileListProps, 'onSight'>) {
  const files = rows.flatMap((row) => ('file' in row ? row.file : [])).join();
  useEffect(() => onSight?.(files === '' ? [] : files.split(',').map(Number)), [files, onSight]);
  return null;
}

function parentRow(rows: FileRow[], place: number): FileRow {
  const { depth } = rows[place];
  while (rows[place].depth >= depth) place--;
  return rows[place];
}

export const listShapes = [
  { value: false, label: 'List', icon: List },
  { value: true, label: 'Tree', icon: ListTree },
];
