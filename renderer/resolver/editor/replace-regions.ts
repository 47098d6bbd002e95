import { isolateHistory } from '@codemirror/commands';
import type { EditorView } from '@codemirror/view';
import { setSpans, spansIn } from './layout';

/**
 * Each region keeps its own span, however many lines it had or gets. One step of undo.
 * False when `textOf` has a text for none.
 */
export function replaceRegions(
  view: EditorView,
  textOf: (at: number) => string | undefined,
): boolean {
  const changes: { from: number; to: number; insert: string }[] = [];
  let shift = 0;
  const spans = spansIn(view).map(({ from, to }, at) => {
    const insert = textOf(at);
    const start = from + shift;
    if (insert !== undefined) {
      changes.push({ from, to, insert });
      shift += insert.length - (to - from);
    }
    return { from: start, to: to + shift };
  });
  if (changes.length === 0) return false;
  const anchor = changes[0].from;
  // The cursor goes first, so that undo comes back to this conflict.
  view.dispatch({ selection: { anchor } });
  view.dispatch({
    changes,
    selection: { anchor },
    effects: setSpans.of(spans),
    annotations: isolateHistory.of('full'),
  });
  return true;
}
