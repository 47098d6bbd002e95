import type { HistoryPage, HistoryView } from '../../core/service/contract/history';
import { call } from '../api/client';
import { refreshTracking } from '../refs/store';
import { useVisibility } from '../refs/visibility';
import { useSearch } from '../search/store';
import { describeFailure } from '../ui/failure';
import { runJob } from '../ui/jobs';
import { Pages, rowHeight } from './pages';
import { searchesContent } from './range-text';
import { commitList, useHistory, type Selection } from './store';

let currentLoad: AbortController | undefined;

/** A preview's order is provisional, so at launch the list follows HEAD until the user steps in. */
let followsHead = true;
for (const type of ['wheel', 'pointerdown', 'keydown']) {
  window.addEventListener(type, () => (followsHead = false), {
    once: true,
    capture: true,
    passive: true,
  });
}

/**
 * Reads the range and shows it. A `refresh` keeps the rows in sight where they are; a new `range`
 * shows previews on the way, and goes to the selected commit.
 */
export async function loadHistory(reason: 'range' | 'refresh'): Promise<void> {
  currentLoad?.abort();
  const controller = (currentLoad = new AbortController());
  const { signal } = controller;
  const { args, folds, view: before } = useHistory.getState();
  // The search takes those over, and sets the rest as the range.
  if (searchesContent(args)) return;
  const { run: search, only } = useSearch.getState();
  let isNewRange = reason === 'range' || !before;
  let showing = Promise.resolve();
  const queueToShow = (view: HistoryView) =>
    (showing = showing
      // A preview may be dropped by the engine before we get to it; the next view makes up for it.
      .catch(() => undefined)
      .then(() => show(view, isNewRange || followsHead, signal))
      .then(() => void (isNewRange = false)));
  const wantsPreviews = isNewRange || !before?.isComplete;

  try {
    const label = 'Reading history';
    const view = await runJob(
      label,
      ({ onUpdate }) =>
        call(
          'history.open',
          // A hit must have a row, so no merge is folded during a search.
          {
            args,
            folds: search ? undefined : folds,
            only: only ?? undefined,
            ...useVisibility.getState(),
          },
          {
            signal,
            onUpdate({ commitsRead, preview }) {
              onUpdate({ label, done: commitsRead });
              if (preview && wantsPreviews) queueToShow(preview).catch(() => undefined);
            },
          },
        ),
      controller,
    );
    await queueToShow(view);
    followsHead = false;
    void refreshTracking();
  } catch (error) {
    if (currentLoad !== controller) return;
    const stopped = 'Reading the history was cancelled, so it may be incomplete or out of date.';
    const failure = describeFailure(error);
    useHistory.setState({ failure: signal.aborted ? { ...failure, message: stopped } : failure });
  }
}

/** Shows the newest commits, before any range has been read. */
export function showGlimpse(view: HistoryView, page: HistoryPage): void {
  const { viewId, rowCount, headRow } = view;
  const pages = new Pages(viewId, rowCount, () => {}, page);
  const selection = headRow === null ? null : { id: page.rows[headRow].id, row: headRow };
  const initialOffset = offsetShowing(headRow ?? 0, whereTheUserIs().height) || -Infinity;
  useHistory.setState({ view, pages, selection, initialOffset });
}

/** Swaps the view only once its rows are here, so that the list never blanks. */
async function show(view: HistoryView, isNewRange: boolean, signal: AbortSignal): Promise<void> {
  const { viewId, rowCount } = view;
  const pages = new Pages(viewId, rowCount, () => {
    if (useHistory.getState().pages !== pages) return;
    useHistory.setState(({ pagesVersion }) => ({ pagesVersion: pagesVersion + 1 }));
  });
  for (;;) {
    const before = whereTheUserIs();
    const { selection, sight } = before;
    const ids = [selection?.id, selection?.other?.id, ...sight.map(({ id }) => id)];
    const known = ids.flatMap((id) => id ?? []);
    const found =
      known.length > 0 ? await call('history.locate', { viewId, ids: known }, { signal }) : [];
    const rows = ids.map((id) => (id ? found.shift()! : null));
    const [selectedRow, otherRow, ...sightRows] = rows;

    const keepsSelection = selection && (selectedRow !== null || !isNewRange);
    const focusRow = keepsSelection ? selectedRow : (view.headRow ?? (view.isComplete ? 0 : null));
    const anchor = sightRows.findIndex((row) => row !== null);
    let offset = before.offset;
    if (isNewRange || (!selection && focusRow !== null))
      offset = offsetShowing(focusRow ?? 0, before.height);
    // At the very top, stay there, so that a new commit comes into sight.
    else if (anchor >= 0 && offset > 0)
      offset += (sightRows[anchor]! - sight[anchor].row) * rowHeight;
    offset = Math.max(0, Math.min(offset, rowCount * rowHeight - before.height));
    await pages.load(offset / rowHeight, (offset + before.height) / rowHeight + 1);
    signal.throwIfAborted();

    const now = whereTheUserIs();
    if (now.selection !== selection) continue;
    const focusId = keepsSelection ? selection.id : pages.rowAt(focusRow ?? -1)?.id;
    const next: Selection | null = focusId ? { id: focusId, row: focusRow } : null;
    if (next && keepsSelection && focusRow !== null && otherRow !== null) {
      next.other = { id: selection.other!.id, row: otherRow };
    }
    const scrolledMeanwhile = isNewRange ? 0 : Math.max(0, now.offset) - Math.max(0, before.offset);
    // The very top may lie above row 0, where uncommitted work is shown.
    const initialOffset = offset + scrolledMeanwhile || -Infinity;
    useHistory.setState({ view, pages, initialOffset, selection: next, failure: null });
    return;
  }
}

/** The commits in sight, the selected one first: any that survives can hold the list in place. */
function whereTheUserIs() {
  const { pages, selection, initialOffset } = useHistory.getState();
  const { offset, height } = commitList.current?.viewport() ?? {
    offset: Math.max(0, initialOffset),
    height: window.innerHeight * 0.4,
  };
  const sight: { id: string; row: number }[] = [];
  for (let row = Math.floor(offset / rowHeight); row * rowHeight < offset + height; row++) {
    const id = pages?.rowAt(row)?.id;
    if (id && id === selection?.id) sight.unshift({ id, row });
    else if (id) sight.push({ id, row });
  }
  return { selection, sight, offset, height };
}

function offsetShowing(row: number, height: number): number {
  const rowsInSight = Math.floor(height / rowHeight);
  return row < rowsInSight - 1 ? 0 : (row - Math.floor(rowsInSight / 3)) * rowHeight;
}
