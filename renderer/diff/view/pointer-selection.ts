import type { MouseEvent as ReactMouseEvent } from 'react';
import type { Side } from '../../../core/service/model/diff-lines';
import type { DiffDocument } from '../model/diff-document';
import type { DiffSelection, Point } from '../model/selection';
import { heights } from '../model/shown-file';

/** How far the view scrolls in a frame, for each pixel that the pointer is beyond it. */
const dragSpeed = 0.4;
const word = /[\p{L}\p{M}\p{N}_]+|\s+|[^]/gu;

interface Pointer {
  clientX: number;
  clientY: number;
}

/** Handles a press in a diff: on text it selects characters, in the gutter whole lines. */
export function beginSelection(
  event: ReactMouseEvent<HTMLElement>,
  diff: DiffDocument,
  scrollSideways: (by: number) => void,
): void {
  const target = event.target as HTMLElement;
  const cell = target.closest<HTMLElement>('[data-line]');
  if (event.button !== 0 || !cell || target.closest('button')) return;
  const view = event.currentTarget;
  event.preventDefault();
  view.focus({ preventScroll: true });
  getSelection()?.removeAllRanges();
  const begun = selectionAtPress(event, cell, diff);
  diff.select(begun);
  if (event.detail === 2 && !begun.lines) return;

  let pointer: Pointer | null = null;
  let frame = requestAnimationFrame(function follow() {
    frame = requestAnimationFrame(follow);
    if (!pointer) return;
    const { top, bottom, left, right } = view.getBoundingClientRect();
    const down = beyond(pointer.clientY, top + heights.header, bottom);
    if (down !== 0) diff.scrollTo(diff.top + down);
    if (!begun.lines) scrollSideways(beyond(pointer.clientX, left, right - heights.header));
    extend(diff, begun, view, pointer);
  });
  const drag = new AbortController();
  window.addEventListener('mousemove', (moved) => (pointer = moved), drag);
  window.addEventListener('mouseup', finish, drag);
  window.addEventListener('blur', finish, drag);
  function finish() {
    drag.abort();
    cancelAnimationFrame(frame);
    if (pointer) extend(diff, begun, view, pointer);
  }
}

function selectionAtPress(
  event: ReactMouseEvent,
  cell: HTMLElement,
  diff: DiffDocument,
): DiffSelection {
  const file = Number(cell.closest<HTMLElement>('[data-file]')!.dataset.file);
  const side: Side = cell.dataset.sides === 'old' ? 'old' : 'new';
  const isInGutter = (event.target as HTMLElement).closest('.diff-gutter') !== null;
  const point = pointIn(cell, event);
  const extended = event.shiftKey && diff.selection?.file === file ? diff.selection : null;
  const begun = { file, side, anchor: point, ...extended, head: point };
  if (isInGutter || extended?.lines) return { ...begun, lines: reachOf(begun.side, cell) };
  if (extended) return cell.matches(`[data-sides~=${begun.side}]`) ? begun : extended;
  if (event.detail > 2) return { ...begun, lines: 'side' };
  const line = diff.file(file).lines.get(point.line);
  if (event.detail < 2 || !line) return begun;
  const from = line.cut?.from ?? 0;
  const words = [...line.text.matchAll(word)].filter(({ index }) => from + index <= point.column);
  const { 0: text = '', index = 0 } = words.at(-1) ?? {};
  const at = (column: number) => ({ line: point.line, column: from + column });
  return { ...begun, anchor: at(index), head: at(index + text.length) };
}

/** Side by side, lines are picked on one side until the pointer crosses to the other. */
function reachOf(side: Side, cell: HTMLElement): 'side' | 'both' {
  return cell.closest('.side-by-side') && cell.dataset.sides === side ? 'side' : 'both';
}

function extend(diff: DiffDocument, begun: DiffSelection, view: HTMLElement, pointer: Pointer) {
  const section = view.querySelector(`[data-file="${begun.file}"]`);
  const { left, width } = view.getBoundingClientRect();
  const sideUnderPointer = pointer.clientX < left + width / 2 ? 'old' : 'new';
  const pickable = section?.matches('.side-by-side')
    ? `[data-sides=${sideUnderPointer}]`
    : '[data-line]';
  const selector = begun.lines ? pickable : `[data-sides~=${begun.side}]`;
  const cells = [...(section?.querySelectorAll<HTMLElement>(selector) ?? [])];
  const cell =
    cells.filter((it) => it.getBoundingClientRect().top <= pointer.clientY).at(-1) ?? cells.at(0);
  if (!cell) return;
  const head = pointIn(cell, pointer);
  const lines = begun.lines && reachOf(begun.side, cell);
  const now = diff.selection;
  if (now?.head.line === head.line && now.head.column === head.column && now.lines === lines)
    return;
  diff.select({ ...begun, head, lines });
}

function pointIn(cell: HTMLElement, { clientX, clientY }: Pointer): Point {
  const line = Number(cell.dataset.line);
  const { top, bottom } = cell.getBoundingClientRect();
  const pieces = [...cell.querySelectorAll<HTMLElement>('[data-at]')];
  const end = Number(cell.querySelector<HTMLElement>('[data-end]')?.dataset.end ?? 0);
  if (clientY < top || clientY >= bottom) return { line, column: clientY < top ? 0 : end };
  const leading = parseFloat(getComputedStyle(cell).lineHeight) / 2;
  const isPast = ({ left, width, y, height }: DOMRect) => {
    const distance = y + height / 2 - clientY;
    return distance > leading || (distance > -leading && left + width / 2 > clientX);
  };
  const range = new Range();
  for (const piece of pieces) {
    const node = piece.firstChild as Text;
    const length = piece.matches('.control') ? 1 : node.length;
    for (let at = 0, next; at < length; at = next) {
      next = at + (node.data.codePointAt(at)! > 0xffff ? 2 : 1);
      range.setStart(node, at);
      range.setEnd(node, next === length ? node.length : next);
      if (isPast(range.getBoundingClientRect()))
        return { line, column: Number(piece.dataset.at) + at };
    }
  }
  return { line, column: end };
}

function beyond(position: number, low: number, high: number): number {
  return Math.round((Math.min(position - low, 0) + Math.max(position - high, 0)) * dragSpeed);
}
