import type { Line, Range } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import { layoutField, spansIn } from './layout';

/** CodeMirror draws only part of a very long line, and then counts on its being wrapped. */
const longestCut = 1000;
const deepestHanging = 3;

const cut = Decoration.line({ class: 'is-cut' });
/** In whole tab stops, so that tabs keep their width. */
const hanging = Array.from({ length: deepestHanging }, (_, at) =>
  Decoration.line({ attributes: { style: `--hanging: calc(${at + 1}ch * var(--tab-size))` } }),
);

/**
 * Three panes are narrow. Changed lines wrap, so that nothing in question is out of sight; the lines
 * around them are cut short until the cursor is on one.
 */
export const wrapping = (isChanged: (at: number) => boolean) => [
  EditorView.lineWrapping,
  EditorView.decorations.of((view) => {
    const { selection } = view.state;
    const spans = spansIn(view).filter(
      ({ from, to }, at) => to >= view.viewport.from && from <= view.viewport.to && isChanged(at),
    );
    const ranges: Range<Decoration>[] = [];
    for (const { from, to, length, text } of linesIn(view)) {
      const { head } = selection.main;
      const holdsCursor = head > 0 && head >= from && head <= to;
      const isWhole =
        holdsCursor ||
        length > longestCut ||
        spans.some((span) => span.from <= to && span.to > from);
      const depth = /^(\t| {4})*/.exec(text)![0].replaceAll('    ', '\t').length;
      ranges.push((isWhole ? hanging[Math.min(depth, deepestHanging - 1)] : cut).range(from));
    }
    return Decoration.set(ranges);
  }),
];

/** The viewport can reach across folds of thousands of lines. */
function* linesIn({ state, viewport }: EditorView): Generator<Line> {
  const folds = new Map(state.field(layoutField).folds.map((fold) => [fold?.from, fold?.to]));
  for (let at = viewport.from; at <= viewport.to;) {
    const line = state.doc.lineAt(at);
    if (!folds.has(at)) yield line;
    at = (folds.get(at) ?? line.to) + 1;
  }
}
