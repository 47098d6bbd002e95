import { Copy, TextSelect } from 'lucide-react';
import { useCallback, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import type { CSSProperties, KeyboardEvent, MouseEvent } from 'react';
import { actionsMayHaveChanged, actionsOn } from '../actions/registry';
import { usePreference } from '../api/preferences';
import { useApp } from '../app/store';
import { ContextMenu, type MenuEntry } from '../ui/menu';
import { matchesShortcut } from '../ui/shortcut';
import { reportFailure } from '../ui/toasts';
import { useWidth } from '../ui/use-width';
import { VirtualRows, type VirtualRowsHandle } from '../ui/virtual-rows';
import './diff-view.css';
import './view/gaps-and-notes.css';
import { copySelection, hasSelectedText, selectWholeFile } from './model/commands';
import type { DiffDocument } from './model/diff-document';
import { revealLine, stepLine } from './model/line-picking';
import { selectedLineTarget, singleLineTarget } from './model/line-target';
import { DiffLoader } from './model/loader';
import { columnsOf } from './model/selection';
import { heights } from './model/shown-file';
import { diffPreferences, usualTabWidth } from './options';
import { useDiffs, useDocument } from './store';
import { pickedLines, type DiffExtensions } from './view/extensions';
import { DiffFindBar, useFinder } from './view/find-bar';
import { beginSelection } from './view/pointer-selection';
import { SidewaysBar } from './view/sideways-bar';
import { Sight } from './view/sight';
import { useScrolling } from './view/use-scrolling';

interface DiffViewProps {
  document: DiffDocument;
  extensions?: DiffExtensions;
}

const usualLineHeight = 20;

/** All the files of a document in one scroll. */
export function DiffView({ document, extensions }: DiffViewProps) {
  useDocument(document, ({ version }) => version);
  const list = useRef<VirtualRowsHandle>(null);
  const sideways = useRef<HTMLDivElement>(null);
  const menu = useRef<MenuEntry[]>([]);
  // A new width wraps and clips lines anew.
  const [view] = useWidth<HTMLDivElement>();
  const [probe, probeWidth] = useWidth<HTMLDivElement>();
  const lineHeight = Math.round(probeWidth) || usualLineHeight;
  const style = useStyle(lineHeight, extensions);
  const [tabWidth] = usePreference(diffPreferences.tabWidth, usualTabWidth);
  const finder = useFinder(document);
  const scrollSideways = useCallback((by: number) => sideways.current?.scrollBy(by, 0), []);
  useScrolling(document, view, scrollSideways);

  // The document owns the position. The list is its scroll bar, counted in rows of one pixel.
  const agreedOffset = useRef(0);
  const followList = () => {
    if (!list.current) return;
    const { offset, height } = list.current.viewport();
    document.setView(height, style);
    if (offset !== agreedOffset.current) document.scrollTo((agreedOffset.current = offset));
  };
  useLayoutEffect(() => {
    const { offset, height } = list.current!.viewport();
    document.setView(height, style);
    if (offset !== document.top) list.current!.scrollTo(document.top);
    agreedOffset.current = list.current!.viewport().offset;
  });
  useEffect(() => new DiffLoader(document).start(), [document]);
  const viewId = useApp((state) => state.viewId);
  useEffect(() => {
    // History stays mounted under the other views, with its diff.
    if (view.current?.closest('[inert]')) return;
    useDiffs.setState({ active: document });
    return () =>
      useDiffs.setState(({ active }) => ({ active: active === document ? null : active }));
  }, [document, view, viewId]);

  const wanted = useDiffs((state) => state.wanted);
  useEffect(() => {
    if (!wanted || view.current?.closest('[inert]')) return;
    if (document.files.length === 0 || document.targetOf(0).commit !== wanted.commit) return;
    useDiffs.setState({ wanted: undefined });
    revealLine(document, wanted.path, wanted.line).catch(reportFailure);
  }, [document, view, viewId, wanted]);
  const hasSelection = document.selection !== null;
  useEffect(() => void (hasSelection && actionsMayHaveChanged()), [hasSelection]);

  const pickByArrow = (event: KeyboardEvent) => {
    const step = ({ ArrowDown: 1, ArrowUp: -1 } as const)[event.key];
    const picks = event.shiftKey || extensions?.isWholeFile || document.selection?.lines;
    if (!step || !picks || event.altKey || event.target !== event.currentTarget) return;
    event.preventDefault();
    stepLine(document, step, event.shiftKey);
  };
  const copy = () => void copySelection(document).catch(reportFailure);
  const onKeyDown = (event: KeyboardEvent) => {
    const is = (shortcut: string) => matchesShortcut(event.nativeEvent, shortcut);
    if (is('Mod+C') && getSelection()?.isCollapsed && hasSelectedText(document)) copy();
    else if (is('Mod+A')) selectWholeFile(document);
    else if (is('Escape') && document.selection) document.select(null);
    else return;
    event.preventDefault();
  };
  const prepareMenu = ({ target }: MouseEvent) => {
    const section = (target as HTMLElement).closest<HTMLElement>('[data-file]');
    const index = section ? Number(section.dataset.file) : document.current;
    const cell = (target as HTMLElement)
      .closest('.diff-row')
      ?.querySelector<HTMLElement>('[data-line]');
    const clicked = (target as HTMLElement).closest<HTMLElement>('[data-line]') ?? cell;
    const line = clicked ? Number(clicked.dataset.line) : undefined;
    menu.current = index === undefined ? [] : menuOf(document, index, line, copy, extensions);
  };
  // A button among the rows goes away once it is used, and would take the focus with it.
  const keepFocus = ({ target }: MouseEvent) =>
    (target as HTMLElement).closest('.diff-rows button') && list.current?.focus();
  const sizes = {
    '--line-height': `${lineHeight}px`,
    '--tab-width': tabWidth,
    '--gap-height': `${heights.gap}px`,
  };
  return (
    <div
      className={`column diff-view ${style.wraps ? 'wraps' : ''} ${extensions?.isWholeFile ? 'is-whole-file' : ''}`}
      style={sizes as CSSProperties}
    >
      <DiffFindBar finder={finder} onClose={() => list.current?.focus()} />
      <div ref={probe} className="diff-probe" />
      <ContextMenu entries={() => menu.current}>
        <VirtualRows
          ref={view}
          handle={list}
          role="region"
          aria-label={extensions?.isWholeFile ? 'File' : 'Diff'}
          tabIndex={0}
          count={document.height}
          rowHeight={1}
          onKeyDownCapture={pickByArrow}
          onKeyDown={onKeyDown}
          onCopy={() => getSelection()?.isCollapsed && copy()}
          onFocus={() => useDiffs.setState({ active: document })}
          onContextMenuCapture={prepareMenu}
          onClickCapture={keepFocus}
          onMouseDown={(event) => beginSelection(event, document, scrollSideways)}
        >
          {() => (
            <Sight
              document={document}
              finder={finder}
              extensions={extensions}
              onDrawn={followList}
            />
          )}
        </VirtualRows>
      </ContextMenu>
      <SidewaysBar ref={sideways} view={view} document={document} finder={finder} />
    </div>
  );
}

function useStyle(lineHeight: number, extensions?: DiffExtensions) {
  const [isSplit] = usePreference(diffPreferences.sideBySide, false);
  const [wraps] = usePreference(diffPreferences.wrap, false);
  const headsEveryHunk = extensions?.hunkActions !== undefined;
  return useMemo(
    () => ({ isSplit, wraps, lineHeight, headsEveryHunk }),
    [isSplit, wraps, lineHeight, headsEveryHunk],
  );
}

function menuOf(
  document: DiffDocument,
  index: number,
  line: number | undefined,
  copy: () => void,
  extensions?: DiffExtensions,
): MenuEntry[] {
  const isSelectionHere = hasSelectedText(document) && document.selection?.file === index;
  const picked = isSelectionHere && extensions?.selectionMenu && pickedLines(document);
  const text: MenuEntry[] = [
    { title: 'Copy', icon: Copy, shortcut: 'Mod+C', disabled: !isSelectionHere, run: copy },
    {
      title: 'Select All in File',
      icon: TextSelect,
      shortcut: 'Mod+A',
      run: () => selectWholeFile(document, index),
    },
  ];
  const selection = document.selection?.file === index ? document.selection : null;
  const at = line ?? selection?.head.line;
  const one = at === undefined ? null : singleLineTarget(document, index, at);
  const several = selection && columnsOf(selection, at!) ? selectedLineTarget(document) : one;
  return [
    ...(picked ? extensions.selectionMenu!(picked) : []),
    ...(document.file(index).rows ? text.map((entry) => ({ ...entry, group: 'text' })) : []),
    ...(one ? actionsOn('line', one) : []),
    ...(several ? actionsOn('lines', several) : []),
    ...actionsOn('file', document.targetOf(index)),
  ];
}
