import {
  useEffect,
  useId,
  useRef,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
} from 'react';
import { actionsOn } from '../actions/registry';
import { ContextMenu, openContextMenuOn } from '../ui/menu';
import {
  rowAfterKey,
  VirtualRows,
  type Viewport,
  type VirtualRowsHandle,
} from '../ui/virtual-rows';

interface PickListProps<Item> {
  label: string;
  className: string;
  items: readonly Item[];
  rowHeight: number;
  /** -1 for none. */
  selected: number;
  onSelect: (position: number) => void;
  classOf: (item: Item) => string;
  children: (item: Item) => ReactNode;
  /** Drawn over the rows in sight. */
  overlay?: (viewport: Viewport) => ReactNode;
}

/** A list of things that each stand for a commit, with that commit's menu. */
export function PickList<Item extends { id: string }>(props: PickListProps<Item>) {
  const { label, className, items, rowHeight, selected, onSelect, classOf, children, overlay } =
    props;
  const list = useRef<VirtualRowsHandle>(null);
  const idPrefix = useId();
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const page = Math.max(1, Math.floor(list.current!.viewport().height / rowHeight) - 1);
    const next = rowAfterKey(event.key, selected, items.length, page);
    if (next !== null) onSelect(next);
    if (next !== null || openContextMenuOn(event, idPrefix + selected)) event.preventDefault();
  };
  return (
    <ContextMenu entries={() => (selected < 0 ? [] : actionsOn('commit', items[selected]))}>
      <VirtualRows
        {...{ className, rowHeight, onKeyDown }}
        role="listbox"
        aria-label={label}
        aria-activedescendant={selected < 0 ? undefined : idPrefix + selected}
        tabIndex={0}
        handle={list}
        count={items.length}
      >
        {(viewport) => (
          <>
            {items.slice(viewport.first, viewport.end).map((item, nth) => {
              const position = viewport.first + nth;
              return (
                <div
                  key={position}
                  id={idPrefix + position}
                  className={classOf(item)}
                  role="option"
                  aria-selected={position === selected}
                  aria-posinset={position + 1}
                  aria-setsize={items.length}
                  onMouseDown={() => onSelect(position)}
                >
                  {children(item)}
                </div>
              );
            })}
            <KeepInSight list={list} row={selected} height={viewport.height} />
            {overlay?.(viewport)}
          </>
        )}
      </VirtualRows>
    </ContextMenu>
  );
}

interface KeepInSightProps {
  list: RefObject<VirtualRowsHandle | null>;
  row: number;
  /** A notice that comes with a selection takes room from the list. */
  height: number;
}

function KeepInSight({ list, row, height }: KeepInSightProps) {
  useEffect(() => {
    if (row >= 0 && height > 0) list.current?.reveal(row, true);
  }, [list, row, height]);
  return null;
}
