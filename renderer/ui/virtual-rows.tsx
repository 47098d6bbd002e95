import {
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useRef,
  useState,
  type ComponentProps,
  type ReactNode,
  type Ref,
} from 'react';
import { flushSync } from 'react-dom';
import './virtual-rows.css';

/** Browsers cap an element's height, and lose whole pixels well before the cap. */
const maxScrollHeight = 8_000_000;

export interface Viewport {
  /** Pixels from the top of the first row; exact for any number of rows. */
  offset: number;
  height: number;
  /** The rows in sight: `first` up to but not including `end`. */
  first: number;
  end: number;
}

export interface VirtualRowsHandle {
  scrollTo(offset: number): void;
  /** Scrolls as little as shows the row; with `centre`, a row out of sight goes to the middle. */
  reveal(row: number, centre?: boolean): void;
  viewport(): Viewport;
  focus(): void;
}

interface VirtualRowsProps extends Omit<ComponentProps<'div'>, 'children'> {
  count: number;
  rowHeight: number;
  /** Rows above row 0. They have negative numbers, so their coming and going renumbers nothing. */
  leadingRows?: number;
  handle?: Ref<VirtualRowsHandle>;
  /** Draws the rows in sight, one under the other. */
  children: (viewport: Viewport) => ReactNode;
}

/**
 * A list of equal rows, of any length. The position is ours; where the list is too tall for the
 * browser, the scroll bar is only a scale model of it, and the wheel moves it by true pixels.
 */
export function VirtualRows(props: VirtualRowsProps) {
  const {
    count,
    rowHeight,
    leadingRows = 0,
    handle,
    children,
    className = '',
    ref,
    ...rest
  } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [height, setHeight] = useState(0);
  const [drawnOffset, setDrawnOffset] = useState(0);
  const position = useRef({ offset: 0, scrollTop: 0 });
  const minOffset = -leadingRows * rowHeight;
  const total = count * rowHeight - minOffset;
  const scrollHeight = Math.min(total, maxScrollHeight);

  const visibleHeight = () => scroller.current?.clientHeight ?? 0;
  const clamp = (offset: number, height = visibleHeight()) =>
    Math.max(minOffset, Math.min(Math.round(offset), count * rowHeight - height));
  const scale = () =>
    total > scrollHeight ? (total - visibleHeight()) / (scrollHeight - visibleHeight()) : 1;
  const viewportAt = (offset: number, height: number): Viewport => ({
    offset,
    height,
    first: Math.floor(offset / rowHeight),
    end: Math.min(count, Math.ceil((offset + height) / rowHeight)),
  });

  const scrollTo = (wanted: number) => {
    if (!scroller.current) return;
    const offset = clamp(wanted);
    scroller.current.scrollTop = (offset - minOffset) / scale();
    position.current = { offset, scrollTop: scroller.current.scrollTop };
    setDrawnOffset(offset);
  };
  const followScrollBar = () => {
    const { scrollTop } = scroller.current!;
    if (scrollTop === position.current.scrollTop) return;
    position.current = {
      offset: clamp(minOffset + scrollTop * scale()),
      scrollTop,
    };
    flushSync(() => setDrawnOffset(position.current.offset));
  };

  useImperativeHandle(ref, () => scroller.current!, []);
  useImperativeHandle(handle, () => ({
    scrollTo,
    reveal(row, centre) {
      const { offset } = position.current;
      const top = row * rowHeight;
      const lowest = top + rowHeight - visibleHeight();
      if (offset > top || offset < lowest) {
        const middleRow = Math.round((top + lowest) / 2 / rowHeight);
        scrollTo(centre ? middleRow * rowHeight : offset > top ? top : lowest);
      }
    },
    viewport: () => viewportAt(position.current.offset, visibleHeight()),
    focus: () => scroller.current?.focus(),
  }));

  useLayoutEffect(() => {
    setHeight(visibleHeight());
    const observer = new ResizeObserver(() => setHeight(visibleHeight()));
    observer.observe(scroller.current!);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    const { offset, scrollTop } = position.current;
    scrollTo(scrollTop === 0 ? minOffset : offset);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- only a new size moves the scroll bar
  }, [total, minOffset, height]);
  useEffect(() => {
    if (total === scrollHeight) return;
    const element = scroller.current!;
    const onWheel = (event: WheelEvent) => {
      if (event.ctrlKey) return;
      event.preventDefault();
      const unit = [1, rowHeight, height][event.deltaMode];
      scrollTo(position.current.offset + event.deltaY * unit);
    };
    element.addEventListener('wheel', onWheel, { passive: false });
    return () => element.removeEventListener('wheel', onWheel);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- scrollTo depends only on these
  }, [total, minOffset, scrollHeight, rowHeight, height]);

  const viewport = viewportAt(clamp(drawnOffset, height), height);
  const shift = viewport.first * rowHeight - viewport.offset;
  return (
    <div
      {...rest}
      ref={scroller}
      className={`virtual-rows ${className}`}
      onScroll={followScrollBar}
    >
      <div role="presentation" style={{ height: scrollHeight }}>
        <div
          role="presentation"
          className="virtual-rows-sight"
          style={{ height: Math.min(height, total) }}
        >
          <div role="presentation" style={{ transform: `translateY(${shift}px)` }}>
            {children(viewport)}
          </div>
        </div>
      </div>
    </div>
  );
}

/** Where a navigation key leads in a list; null for any other key. */
export function rowAfterKey(key: string, row: number, count: number, page: number): number | null {
  const targets: Record<string, number | undefined> = {
    ArrowDown: row + 1,
    ArrowUp: row - 1,
    PageDown: row + page,
    PageUp: row - page,
    Home: 0,
    End: count - 1,
  };
  const target = targets[key];
  return target === undefined || count === 0 ? null : Math.max(0, Math.min(target, count - 1));
}
