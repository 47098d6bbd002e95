import { ChevronsLeft, ChevronsRight, Plus, X } from 'lucide-react';
import { memo, useId, type PointerEvent, type WheelEvent } from 'react';
import { useStore } from 'zustand';
import type { Side } from '../../../core/service/contract/conflicts';
import { isOpen, sidesOf } from '../../../core/service/model/takes';
import { displayLine } from '../../../core/service/model/text';
import { extentOf, regionsInView, type PaneName } from './layout';
import type { MergeEditor } from './merge-editor';

const width = 36;

function scrollResult(editor: MergeEditor, top: (scroller: HTMLElement) => number): void {
  const view = editor.views.result;
  editor.link.lead(view);
  view.scrollDOM.scrollTop = top(view.scrollDOM);
}

const passWheel = (editor: MergeEditor) => (event: WheelEvent) =>
  scrollResult(editor, ({ scrollTop }) => scrollTop + event.deltaY);

/** Joins a side's regions to the result's. Drawn for the left, and mirrored for the right. */
export function Ribbons({ editor, side }: { editor: MergeEditor; side: Side }) {
  useStore(editor.movement);
  const { states } = useStore(editor.store);
  const id = useId();
  const { clientHeight } = editor.views.result.scrollDOM;
  const scrolled = {
    [side]: editor.views[side].scrollDOM.scrollTop,
    result: editor.views.result.scrollDOM.scrollTop,
  };
  const onScreen = (pane: PaneName, at: number) =>
    extentOf(editor.views[pane], at, editor.hasHeader(at)).map((height) => height - scrolled[pane]);
  const near = new Set(
    [side, 'result' as const].flatMap((pane) => regionsInView(editor.views[pane])),
  );
  const ribbons = [...near]
    .sort((a, b) => a - b)
    .flatMap((at) => {
      const tone = editor.toneOf(at, side);
      if (tone === null) return [];
      const [outer, inner] = [onScreen(side, at), onScreen('result', at)];
      const isVisible =
        Math.max(outer[1], inner[1]) >= 0 && Math.min(outer[0], inner[0]) <= clientHeight;
      return isVisible ? { at, tone, outer, inner } : [];
    });
  return (
    <div className={`ribbons ${side}`} style={{ width }} onWheel={passWheel(editor)}>
      <svg aria-hidden>
        {ribbons.map(({ at, tone, outer, inner }) => {
          const ends = [tone, tone.includes('passed') ? tone : editor.toneOf(at, 'result')];
          const [top, bottom] = [
            curve(0, outer[0] + 0.5, width, inner[0] + 0.5),
            curve(width, lastRow(inner), 0, lastRow(outer)),
          ];
          return (
            <g key={at} className={tone}>
              {['fill', 'edge'].map((part) => (
                <linearGradient
                  key={part}
                  id={`${id}-${part}-${at}`}
                  gradientUnits="userSpaceOnUse"
                  x1={0}
                  x2={width}
                >
                  {ends.map((end, offset) => (
                    <stop key={offset} offset={offset} className={`${part} ${end}`} />
                  ))}
                </linearGradient>
              ))}
              <path d={`M${top} L${bottom} Z`} fill={`url(#${id}-fill-${at})`} />
              <path
                className="ribbon-edge"
                d={`M${top} M${bottom}`}
                stroke={`url(#${id}-edge-${at})`}
              />
            </g>
          );
        })}
      </svg>
      {ribbons.map(({ at, outer }) => {
        const nth = editor.conflicts.findIndex((conflict) => conflict.at === at);
        if (nth < 0 || outer[0] < -width || outer[0] > clientHeight) return null;
        const held = sidesOf(states[nth]);
        const name = displayLine(editor.sides[side].name);
        const [Icon, label] = held.includes(side)
          ? [X, `Take ${name} out of`]
          : held.length > 0
            ? [Plus, `Add ${name} to`]
            : [side === 'ours' ? ChevronsRight : ChevronsLeft, `Use ${name} for`];
        return (
          <button
            key={at}
            type="button"
            className={`ribbon-button ${isOpen(states[nth]) ? 'is-due' : ''}`}
            style={{ top: outer[0] + 4 }}
            aria-label={`${label} conflict ${nth + 1}`}
            title={`${label} this conflict`}
            onClick={() => editor.toggleSide(nth, side)}
          >
            <Icon size={14} aria-hidden />
          </button>
        );
      })}
    </div>
  );
}

const lastRow = ([top, bottom]: number[]) => Math.max(bottom - 0.5, top + 0.5);

function curve(fromX: number, fromY: number, toX: number, toY: number): string {
  return `${fromX} ${fromY} C${width / 2} ${fromY} ${width / 2} ${toY} ${toX} ${toY}`;
}

/** The one scroll bar of all panes, with a mark for each region of the result. */
export function Overview({ editor }: { editor: MergeEditor }) {
  useStore(editor.movement);
  const view = editor.views.result;
  const { scrollTop, scrollHeight, clientHeight } = view.scrollDOM;
  const follow = ({ currentTarget, clientY, pointerId, buttons }: PointerEvent) => {
    if (buttons !== 1) return;
    currentTarget.setPointerCapture(pointerId);
    const { top, height } = currentTarget.getBoundingClientRect();
    scrollResult(editor, () => ((clientY - top) / height) * scrollHeight - clientHeight / 2);
  };
  return (
    <div
      className="overview"
      aria-hidden
      onPointerDown={follow}
      onPointerMove={follow}
      onWheel={passWheel(editor)}
    >
      {scrollHeight > clientHeight && (
        <div
          className="overview-thumb"
          style={{
            top: percent(scrollTop, scrollHeight),
            height: percent(clientHeight, scrollHeight),
          }}
        />
      )}
      <Marks editor={editor} height={scrollHeight} />
    </div>
  );
}

const percent = (part: number, whole: number) => `${(100 * part) / Math.max(whole, 1)}%`;

/** Scrolling moves none of them, and there may be hundreds. */
const Marks = memo(function Marks({ editor, height }: { editor: MergeEditor; height: number }) {
  useStore(editor.store);
  return editor.conflicts.map(({ at }) => {
    const [top, bottom] = extentOf(editor.views.result, at, true);
    return (
      <div
        key={at}
        className={`overview-mark ${editor.toneOf(at, 'result')}`}
        style={{ top: percent(top, height), height: percent(bottom - top, height) }}
      />
    );
  });
});
