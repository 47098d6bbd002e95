import { create } from 'zustand';
import type { Span } from '../../core/service/contract/diff';
import type { DiffLines } from '../../core/service/contract/files';
import { showView, useApp } from '../app/store';
import { linesOf } from '../diff/model/selection';
import { useDiffs } from '../diff/store';

export const viewId = 'files';
const longestTrail = 200;

/** What the view shows. Back and Forward step among these. */
export interface Place {
  /** Null for the working tree. */
  commit: string | null;
  path: string | null;
  isBlame: boolean;
  /** The history of these lines takes the place of the file. */
  traced?: DiffLines;
  /** Lines to select, from 0, and perhaps only these columns of them. */
  lines?: Span;
  columns?: Span;
  /** How far it was scrolled when the user left it. */
  top?: number;
}

interface FilesState {
  place: Place;
  /** Nearest last. */
  back: Place[];
  forward: Place[];
  panel: 'tree' | 'search';
  /** The panel's input takes the keyboard once it is drawn. */
  wantsFocus: boolean;
}

export const useFiles = create<FilesState>(() => ({
  place: { commit: null, path: null, isBlame: false },
  back: [],
  forward: [],
  panel: 'tree',
  wantsFocus: false,
}));

export const isShown = () => useApp.getState().viewId === viewId;

function placeAsLeft(): Place {
  const { place } = useFiles.getState();
  const document = isShown() ? useDiffs.getState().active : null;
  if (!document) return place;
  const lines = document.selection && !place.traced ? linesOf(document.selection) : undefined;
  return { ...place, top: document.top, lines, columns: undefined };
}

/** What is not named stays as it is. A `step`, as with an arrow key, is not worth coming back from. */
export function goTo(next: Partial<Place>, how: 'jump' | 'step' = 'jump'): void {
  const { back } = useFiles.getState();
  const left = placeAsLeft();
  const { commit, path, isBlame } = left;
  useFiles.setState({
    place: { commit, path, isBlame, ...next },
    back: how === 'jump' && path !== null ? [...back.slice(-longestTrail), left] : back,
    forward: [],
  });
  showView(viewId);
}

export function setBlame(isBlame: boolean): void {
  const left = placeAsLeft();
  if (left.traced) goTo({ isBlame, lines: left.traced.lines });
  else useFiles.setState({ place: { ...left, isBlame } });
}

export function retrace(direction: 'back' | 'forward'): void {
  const trail = useFiles.getState();
  const opposite = direction === 'back' ? 'forward' : 'back';
  const place = trail[direction].at(-1);
  if (!place) return;
  useFiles.setState({
    place,
    [direction]: trail[direction].slice(0, -1),
    [opposite]: [...trail[opposite], placeAsLeft()],
  });
}

export function openPanel(panel: FilesState['panel']): void {
  useFiles.setState({ panel, wantsFocus: true });
  showView(viewId);
}
