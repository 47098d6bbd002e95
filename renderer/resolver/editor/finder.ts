import { StateEffect, StateField, type EditorState } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import { createStore } from 'zustand';
import { escapeExpression } from '../../../core/service/model/text';
import type { FindQuery } from '../../ui/find-bar';
import { layoutField, unfold, type PaneName } from './layout';
import type { ScrollLink } from './scroll-link';

export const mostHits = 10_000;

interface FinderState {
  query: FindQuery;
  isOpen: boolean;
  /** Counts the times that the user asked for the bar, each of which gives it the focus. */
  requests: number;
  /** Matches are marked in all panes, and stepped through in this one. */
  pane: PaneName;
  /** Where they start. */
  hits: number[];
  /** Which of them is selected, or -1. */
  current: number;
}

const setPattern = StateEffect.define<RegExp | null>();
const hit = Decoration.mark({ class: 'find-hit' });
const currentHit = Decoration.mark({ class: 'find-hit is-current' });

const patternField = StateField.define<RegExp | null>({
  create: () => null,
  update: (pattern, { effects }) =>
    effects.reduce((last, effect) => (effect.is(setPattern) ? effect.value : last), pattern),
});

export const findMarks = [
  patternField,
  EditorView.decorations.of(({ state, visibleRanges }) => {
    const { main } = state.selection;
    const marks = visibleRanges.flatMap((range) =>
      matchesIn(state, range.from, range.to).map(({ from, to }) =>
        (from === main.from && to === main.to ? currentHit : hit).range(from, to),
      ),
    );
    return Decoration.set(marks);
  }),
];

function matchesIn(state: EditorState, from = 0, to = state.doc.length) {
  const pattern = state.field(patternField);
  const matches: { from: number; to: number }[] = [];
  if (!pattern) return matches;
  for (const { index, 0: text } of state.sliceDoc(from, to).matchAll(pattern))
    if (matches.push({ from: from + index, to: from + index + text.length }) === mostHits) break;
  return matches;
}

/** Finds text in the panes of one file, folded lines and unresolved conflicts included. */
export class Finder {
  readonly store = createStore<FinderState>(() => ({
    query: { text: '', matchCase: false },
    isOpen: false,
    requests: 0,
    pane: 'result',
    hits: [],
    current: -1,
  }));

  constructor(
    private readonly views: Record<PaneName, EditorView>,
    private readonly link: ScrollLink,
  ) {}

  private get view(): EditorView {
    return this.views[this.store.getState().pane];
  }

  /** In the pane that has the cursor, for what is selected there. */
  open(): void {
    const { query, pane, requests } = this.store.getState();
    const focused = (Object.keys(this.views) as PaneName[]).find((it) => this.views[it].hasFocus);
    const { state } = this.views[focused ?? pane];
    const selected = focused
      ? state.sliceDoc(state.selection.main.from, state.selection.main.to)
      : '';
    this.store.setState({ isOpen: true, requests: requests + 1, pane: focused ?? pane });
    this.search(/^.{1,200}$/.test(selected) ? { ...query, text: selected } : query);
  }

  close(): void {
    this.store.setState({ isOpen: false });
    this.mark(null);
    (this.view.dom.isConnected ? this.view : this.views.result).focus();
  }

  choosePane(pane: PaneName): void {
    const { view } = this;
    view.dispatch({ selection: { anchor: view.state.selection.main.from } });
    this.store.setState({ pane });
    this.search(this.store.getState().query);
  }

  search(query: FindQuery): void {
    const literal = escapeExpression(query.text);
    this.store.setState({ query });
    this.mark(literal ? new RegExp(literal, query.matchCase ? 'g' : 'gi') : null);
    this.recount();
    this.step(0);
  }

  /** Zero stays on a match that starts at the cursor. */
  step(by: 1 | 0 | -1): void {
    const { hits, query } = this.store.getState();
    if (hits.length === 0) return;
    const { view } = this;
    const { from, empty } = view.state.selection.main;
    const isAhead = (at: number) => (by === 1 && !empty ? at > from : at >= from);
    const ahead = hits.findIndex(isAhead);
    const current = (Math.max(ahead, 0) + Math.min(by, 0) + hits.length) % hits.length;
    const [anchor, head] = [hits[current], hits[current] + query.text.length];
    // In every pane, so that they stay level.
    const { folds } = view.state.field(layoutField);
    const at = folds.findIndex((fold) => fold && head > fold.from && anchor < fold.to);
    if (at >= 0)
      for (const it of Object.values(this.views)) it.dispatch({ effects: unfold.of(at) });
    view.dispatch({ selection: { anchor, head }, userEvent: 'select.search' });
    this.link.reveal(view, anchor);
    this.store.setState({ current });
  }

  /** After an edit. */
  recount(): void {
    if (!this.store.getState().isOpen) return;
    const hits = matchesIn(this.view.state).map(({ from }) => from);
    this.store.setState({ hits, current: hits.indexOf(this.view.state.selection.main.from) });
  }

  private mark(pattern: RegExp | null): void {
    for (const view of Object.values(this.views))
      view.dispatch({ effects: setPattern.of(pattern) });
  }
}
