import { redo, redoDepth, undo, undoDepth } from '@codemirror/commands';
import { StateEffect, Text, type TransactionSpec } from '@codemirror/state';
import { EditorView, type ViewUpdate } from '@codemirror/view';
import { createStore } from 'zustand';
import type { ConflictText, Side, SideNames } from '../../../core/service/contract/conflicts';
import {
  conflictsOf,
  hasLeftoverMarker,
  type Conflict,
} from '../../../core/service/model/resolution';
import { isOpen, sidesOf, type ConflictState, type Take } from '../../../core/service/model/takes';
import { decodeName } from '../../../core/service/model/text';
import { loadLanguage } from '../../diff/syntax/languages';
import { reportFailure } from '../../ui/toasts';
import { isOn } from '../options';
import { blocks, type Block, type BlockHost } from './blocks';
import { ChangedWords } from './changed-words';
import { bands, linePicks, toneOfConflict, words, type PaneColours } from './colours';
import { Finder, findMarks } from './finder';
import { blindToMarkers } from './language';
import { layoutOf, setFolding, spansIn, unfold, type PaneName } from './layout';
import { createPane } from './pane';
import { replaceRegions } from './replace-regions';
import { ScrollLink } from './scroll-link';
import { wrapping } from './wrapping';

interface EditorSummary {
  /** Of each conflict. */
  states: ConflictState[];
  current: number;
  canUndo: boolean;
  canRedo: boolean;
}

/** Where the user was, to come back to after the file is read again. */
interface ReadingPlace {
  current: number;
  scrollTop: number;
}

const longText = 100_000;
const paneNames: PaneName[] = ['ours', 'result', 'theirs', 'base'];

/** The four panes of one file. The result's text is the file's text, markers and all. */
export class MergeEditor implements PaneColours, BlockHost {
  readonly conflicts: Conflict[];
  readonly views: Record<PaneName, EditorView>;
  readonly store = createStore<EditorSummary>(() => ({
    states: [],
    current: 0,
    canUndo: false,
    canRedo: false,
  }));
  readonly mounted = createStore<{ element: HTMLElement; block: Block; key: number }[]>(() => []);
  /** Counts the moments at which something moved on screen. */
  readonly movement = createStore(() => 0);
  readonly link: ScrollLink;
  readonly finder: Finder;
  private readonly nthOfRegion: Map<number, number>;
  private readonly changedWords = new ChangedWords((at, pane) => this.textAt(at, pane));
  private lastKey = 0;

  constructor(
    path: string,
    readonly text: ConflictText,
    readonly sides: SideNames,
    private readonly onEdit: (isTyping: boolean) => void,
    public place?: ReadingPlace,
  ) {
    this.conflicts = conflictsOf(text);
    this.nthOfRegion = new Map(this.conflicts.map(({ at }, nth) => [at, nth]));
    this.views = Object.fromEntries(
      paneNames.map((pane) => [pane, this.createView(pane)]),
    ) as typeof this.views;
    const views = Object.values(this.views);
    const moved = () => {
      const { scrollDOM } = this.views.result;
      if (this.place && scrollDOM.isConnected)
        this.place = { current: this.current, scrollTop: scrollDOM.scrollTop };
      this.movement.setState((count) => count + 1, true);
    };
    this.link = new ScrollLink(views, this.views.result, this.hasHeader, moved);
    this.finder = new Finder(this.views, this.link);
    this.summarise();
    this.colourSyntax(decodeName(path)).catch(reportFailure);
  }

  get result(): string {
    return this.views.result.state.doc.toString();
  }

  get hasMarkers(): boolean {
    return hasLeftoverMarker(this.result, [this.text.ours, this.text.theirs], this.text.markerSize);
  }

  private get current(): number {
    return this.store.getState().current;
  }

  /** Call once the panes are in the page. */
  shown(): void {
    const { place, views } = this;
    this.place ??= { current: 0, scrollTop: 0 };
    if (!place) return this.goTo(Math.max(this.store.getState().states.findIndex(isOpen), 0));
    this.select(Math.max(Math.min(place.current, this.conflicts.length - 1), 0));
    views.result.requestMeasure({
      read: () => null,
      write: () => (views.result.scrollDOM.scrollTop = place.scrollTop),
    });
  }

  destroy(): void {
    for (const view of Object.values(this.views)) view.destroy();
  }

  readonly undo = () => void undo(this.views.result);
  readonly redo = () => void redo(this.views.result);

  take(nth: number, take: Take): void {
    this.replace([nth], (conflict) => conflict.take(take));
  }

  takeAndGoOn(take: Take): void {
    this.take(this.current, take);
    if (this.store.getState().states.some(isOpen)) this.step(1);
  }

  /** The conflicts that nobody has touched and to which a take applies. */
  openTo(take: Take): number[] {
    const { states } = this.store.getState();
    return this.conflicts.flatMap((it, nth) =>
      states[nth] === 'open' && it.textOf(take) !== undefined ? nth : [],
    );
  }

  takeForOpen(take: Take): void {
    this.replace(this.openTo(take), (conflict) => conflict.take(take));
  }

  toggleSide(nth: number, side: Side): void {
    this.replace([nth], (conflict, text) => conflict.toggleSide(text, side));
  }

  toggleLine(side: Side, line: number): boolean {
    const nth = this.conflictAt(side, line);
    if (nth < 0) return false;
    const pick = { side, line: line - this.conflicts[nth].region[side].start };
    this.replace([nth], (conflict, text) => conflict.toggleLine(text, pick));
    return true;
  }

  /** Puts the cursor into a conflict, which shows its markers. */
  edit(nth: number): void {
    const view = this.views.result;
    const { from, to } = spansIn(view)[this.conflicts[nth].at];
    view.dispatch({ selection: { anchor: Math.min(view.state.doc.lineAt(from).to + 1, to) } });
    view.focus();
    this.goTo(nth);
  }

  /** To the nearest open conflict or, when none is left, to the nearest of all. */
  step(direction: 1 | -1): void {
    const { states, current } = this.store.getState();
    const ahead = states.map(
      (_, far) => (current + direction * (far + 1) + states.length) % states.length,
    );
    this.goTo(ahead.find((nth) => isOpen(states[nth])) ?? ahead[0]);
  }

  goTo(nth: number): void {
    if (!this.conflicts[nth]) return;
    const view = this.views.result;
    const { from } = spansIn(view)[this.conflicts[nth].at];
    this.link.reveal(view, from);
    this.select(nth);
  }

  select(nth: number): void {
    if (nth === this.current) return;
    this.store.setState({ current: nth });
    this.dispatchToAll({});
  }

  unfold(at: number): void {
    this.dispatchToAll({ effects: unfold.of(at) });
  }

  setFolding(isFolded: boolean): void {
    this.dispatchToAll({ effects: setFolding.of(isFolded) });
    this.goTo(this.current);
  }

  mount(element: HTMLElement, block: Block): void {
    this.mounted.setState((all) => [...all, { element, block, key: ++this.lastKey }], true);
  }

  unmount(element: HTMLElement): void {
    this.mounted.setState((all) => all.filter((it) => it.element !== element), true);
  }

  readonly hasHeader = (at: number): boolean => this.nthOfRegion.has(at);

  toneOf(at: number, pane: PaneName): string | null {
    const { kind } = this.text.regions[at];
    const nth = this.nthOfRegion.get(at);
    if (nth === undefined) {
      const hasPart = pane === 'result' || pane === kind || (kind === 'alike' && pane !== 'base');
      return hasPart ? `clean ${kind}` : null;
    }
    const { states, current } = this.store.getState();
    return `${toneOfConflict(states[nth] ?? 'open', pane)} ${nth === current ? 'is-current' : ''}`;
  }

  wordsOf(at: number, pane: PaneName) {
    // The first pane asks while the others are still being made.
    if (!this.views || this.toneOf(at, pane) === null) return [];
    return this.changedWords.of(at, pane);
  }

  isPicked(side: Side, line: number): boolean | null {
    const nth = this.conflictAt(side, line);
    if (nth < 0) return null;
    const conflict = this.conflicts[nth];
    const state = this.store.getState().states[nth] ?? 'open';
    const offset = line - conflict.region[side].start;
    if (state !== 'lines') return sidesOf(state).includes(side);
    return conflict.picksOf(state).some((pick) => pick.side === side && pick.line === offset);
  }

  private async colourSyntax(path: string): Promise<void> {
    const support = await loadLanguage(path, this.text.ours);
    if (!support) return;
    // Each pane parses for a while before it draws, so a long file is shown first.
    if (this.text.ours.length > longText)
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const language = blindToMarkers(support.language, this.text.markerSize);
    this.dispatchToAll({ effects: StateEffect.appendConfig.of(language) });
  }

  private conflictAt(side: Side, line: number): number {
    return this.conflicts.findIndex(
      ({ region }) => line >= region[side].start && line < region[side].end,
    );
  }

  private textAt(at: number, pane: PaneName): string {
    const view = this.views[pane];
    const { from, to } = spansIn(view)[at];
    return view.state.sliceDoc(from, to);
  }

  private createView(pane: PaneName): EditorView {
    const doc = Text.of(this.text[pane].split('\n'));
    const isSide = pane === 'ours' || pane === 'theirs';
    return createPane({
      doc,
      label: isSide
        ? `${this.sides[pane].name} (${this.sides[pane].role})`
        : pane === 'base'
          ? 'Base'
          : 'Result',
      isEditable: pane === 'result',
      extensions: [
        layoutOf(
          doc,
          this.text.regions.map((region) => region[pane]),
          isOn('resolver.fold'),
        ),
        blocks(pane, this.conflicts, this),
        bands(pane, this),
        wrapping((at) => this.toneOf(at, pane) !== null),
        words(pane, this, this.text.markerSize),
        findMarks,
        isSide ? linePicks(pane, this) : [],
        EditorView.updateListener.of((update) => this.updated(update)),
      ],
    });
  }

  private replace(
    nths: number[],
    textOf: (conflict: Conflict, text: string) => string | undefined,
  ): void {
    const view = this.views.result;
    const chosen = new Map(nths.map((nth) => [this.conflicts[nth].at, this.conflicts[nth]]));
    const isChanged = replaceRegions(view, (at) => {
      const conflict = chosen.get(at);
      return conflict && textOf(conflict, this.textAt(at, 'result'));
    });
    if (!isChanged) return;
    if (!Object.values(this.views).some((it) => it.hasFocus)) view.focus();
    this.select(nths[0]);
  }

  private updated(update: ViewUpdate): void {
    if (update.docChanged) {
      this.summarise();
      this.finder.recount();
      this.dispatchToAll({});
      this.onEdit(
        update.transactions.some((it) => it.isUserEvent('input') || it.isUserEvent('delete')),
      );
    }
    if (update.transactions.some((it) => it.isUserEvent('select'))) {
      const { head } = update.state.selection.main;
      const spans = spansIn(update.view);
      const nth = this.conflicts.findIndex(
        ({ at }) => head >= spans[at].from && head < spans[at].to,
      );
      if (nth >= 0) this.select(nth);
    }
    if (update.geometryChanged) this.link.align();
  }

  private summarise(): void {
    const { state } = this.views.result;
    this.store.setState({
      states: this.conflicts.map((conflict) =>
        conflict.stateOf(this.textAt(conflict.at, 'result')),
      ),
      canUndo: undoDepth(state) > 0,
      canRedo: redoDepth(state) > 0,
    });
  }

  private dispatchToAll(spec: TransactionSpec): void {
    for (const view of Object.values(this.views)) view.dispatch(spec);
  }
}
