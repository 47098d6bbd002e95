import { invertedEffects } from '@codemirror/commands';
import {
  StateEffect,
  StateField,
  type Extension,
  type Text,
  type Transaction,
} from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import type { Range } from '../../../core/service/contract/conflicts';

export type PaneName = 'ours' | 'result' | 'theirs' | 'base';

interface Span {
  from: number;
  to: number;
}

/** Where a pane has each region, and which lines it hides before each region and after the last. */
interface Layout {
  spans: readonly Span[];
  folds: readonly (Span | null)[];
}

export const headerHeight = 28;
const contextLines = 3;
const shortestFold = 4;

export const setSpans = StateEffect.define<readonly Span[]>();
export const setFolding = StateEffect.define<boolean>();
export const unfold = StateEffect.define<number>();

export const layoutField = StateField.define<Layout>({
  create: () => ({ spans: [], folds: [] }),
  update(layout, transaction) {
    let { spans, folds } = transaction.docChanged ? mapped(layout, transaction) : layout;
    for (const effect of transaction.effects) {
      if (effect.is(setSpans)) spans = effect.value;
      if (effect.is(setFolding))
        folds = effect.value ? foldsBetween(transaction.newDoc, spans) : [];
      if (effect.is(unfold)) folds = folds.map((fold, at) => (at === effect.value ? null : fold));
    }
    const { head } = transaction.newSelection.main;
    const hidesCursor = (fold: Span | null) => fold && head > fold.from && head < fold.to;
    if (folds.some(hidesCursor)) folds = folds.map((fold) => (hidesCursor(fold) ? null : fold));
    return spans === layout.spans && folds === layout.folds ? layout : { spans, folds };
  },
});

export function layoutOf(doc: Text, ranges: Range[], isFolded: boolean): Extension {
  const startOf = (line: number) => (line < doc.lines ? doc.line(line + 1).from : doc.length);
  const spans = ranges.map(({ start, end }) => ({ from: startOf(start), to: startOf(end) }));
  return [
    layoutField.init(() => ({ spans, folds: isFolded ? foldsBetween(doc, spans) : [] })),
    // Mapping cannot tell which region a deleted line was in, so undo brings the spans back too.
    invertedEffects.of(({ docChanged, startState }) =>
      docChanged ? [setSpans.of(startState.field(layoutField).spans)] : [],
    ),
  ];
}

export function spansIn(view: EditorView): readonly Span[] {
  return view.state.field(layoutField).spans;
}

export function regionsInView(view: EditorView): number[] {
  const { from, to } = view.viewport;
  return spansIn(view).flatMap((span, at) => (span.to >= from && span.from <= to ? at : []));
}

/** The top and bottom of a region in the document, its header included. */
export function extentOf(
  view: EditorView,
  at: number,
  hasHeader: boolean,
): [top: number, bottom: number] {
  const { from, to } = spansIn(view)[at];
  const { top } = view.lineBlockAt(from);
  return [top, to > from ? view.lineBlockAt(to - 1).bottom : top + (hasHeader ? headerHeight : 0)];
}

function mapped({ spans, folds }: Layout, { changes, startState: { doc } }: Transaction): Layout {
  // What is typed at a region's end is on the next line, unless the file ends there in mid-line.
  const growsAt = ({ from, to }: Span) =>
    to === doc.length && to > from && doc.sliceString(to - 1) !== '\n';
  return {
    spans: spans.map((span) => ({
      from: changes.mapPos(span.from, -1),
      to: changes.mapPos(span.to, growsAt(span) ? 1 : -1),
    })),
    folds: folds.map((fold) =>
      fold && !changes.touchesRange(fold.from, fold.to)
        ? { from: changes.mapPos(fold.from), to: changes.mapPos(fold.to) }
        : null,
    ),
  };
}

function foldsBetween(doc: Text, spans: readonly Span[]): (Span | null)[] {
  if (spans.length === 0) return [];
  return [...spans, null].map((next, at) => {
    const first = at === 0 ? 1 : doc.lineAt(spans[at - 1].to).number + contextLines;
    const last = next ? doc.lineAt(next.from).number - 1 - contextLines : doc.lines - 1;
    return last - first + 1 < shortestFold
      ? null
      : { from: doc.line(first).from, to: doc.line(last).to };
  });
}
