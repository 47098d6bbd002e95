import type { Extension, Range } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  gutter,
  GutterMarker,
  keymap,
  layer,
  RectangleMarker,
} from '@codemirror/view';
import type { Side } from '../../../core/service/contract/conflicts';
import { markerPattern } from '../../../core/service/model/resolution';
import { isOpen, sidesOf, type ConflictState } from '../../../core/service/model/takes';
import { extentOf, regionsInView, spansIn, type PaneName } from './layout';

/** What the panes need to know to colour themselves. */
export interface PaneColours {
  /** The classes of a region in a pane; null where that pane has no part in it. */
  toneOf(at: number, pane: PaneName): string | null;
  hasHeader(at: number): boolean;
  /** Changed words, from the region's start. */
  wordsOf(at: number, pane: PaneName): (readonly [start: number, end: number])[];
  /** Null for a line outside every conflict. */
  isPicked(side: Side, line: number): boolean | null;
  toggleLine(side: Side, line: number): boolean;
}

/** Behind text and line numbers alike, so that a band runs on into its ribbon. */
export function bands(pane: PaneName, palette: PaneColours): Extension {
  return layer({
    above: false,
    update: () => true,
    markers: (view) =>
      regionsInView(view).flatMap((at) => {
        const { from, to } = spansIn(view)[at];
        const tone = palette.toneOf(at, pane) ?? (to > from ? 'superseded' : null);
        if (tone === null) return [];
        const [top, bottom] = extentOf(view, at, palette.hasHeader(at));
        return new RectangleMarker(
          `band ${tone}`,
          0,
          top,
          view.scrollDOM.clientWidth,
          Math.max(bottom - top, 1),
        );
      }),
  });
}

const markerLine = Decoration.mark({ class: 'marker-line' });

export function words(pane: PaneName, palette: PaneColours, markerSize: number): Extension {
  const markers = markerPattern(markerSize);
  return EditorView.outerDecorations.of((view) => {
    const ranges = regionsInView(view).flatMap((at): Range<Decoration>[] => {
      const { from, to } = spansIn(view)[at];
      const found = pane === 'result' ? [...view.state.sliceDoc(from, to).matchAll(markers)] : [];
      if (found.length > 0)
        return found.map((it) => markerLine.range(from + it.index, from + it.index + it[0].length));
      const changedWord = Decoration.mark({ class: `changed-word ${palette.toneOf(at, pane)}` });
      return palette
        .wordsOf(at, pane)
        .map(([start, end]) => changedWord.range(from + start, from + end));
    });
    return Decoration.set(ranges, true);
  });
}

class PickMarker extends GutterMarker {
  constructor(private readonly isPicked: boolean) {
    super();
  }

  override toDOM(): HTMLElement {
    const element = document.createElement('span');
    element.className = `line-pick ${this.isPicked ? 'is-picked' : ''}`;
    element.title = this.isPicked
      ? 'Take this line out of the result'
      : 'Add this line to the result';
    return element;
  }
}

const [picked, unpicked] = [new PickMarker(true), new PickMarker(false)];

/** A box beside each line of a conflict. Enter does the same for the line of the cursor. */
export function linePicks(side: Side, palette: PaneColours): Extension {
  const lineAt = (view: EditorView, position: number) => view.state.doc.lineAt(position).number - 1;
  return [
    gutter({
      class: 'line-picks',
      lineMarkerChange: () => true,
      lineMarker(view, { from }) {
        const isPicked = palette.isPicked(side, lineAt(view, from));
        return isPicked === null ? null : isPicked ? picked : unpicked;
      },
      domEventHandlers: {
        click: (view, { from }, { target }) =>
          (target as HTMLElement).matches('.line-pick') &&
          palette.toggleLine(side, lineAt(view, from)),
      },
    }),
    keymap.of([
      {
        key: 'Enter',
        run: (view) => palette.toggleLine(side, lineAt(view, view.state.selection.main.head)),
      },
    ]),
  ];
}

export function toneOfConflict(state: ConflictState, pane: PaneName): string {
  if (pane === 'base') return 'ancestor';
  const held = sidesOf(state);
  if (pane !== 'result')
    return held.length === 0 && state !== 'base'
      ? pane
      : held.includes(pane)
        ? pane
        : `${pane} passed`;
  if (isOpen(state)) return 'open';
  return held.length === 1 ? held[0] : 'settled';
}
