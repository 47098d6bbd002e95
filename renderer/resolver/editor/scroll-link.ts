import { EditorView } from '@codemirror/view';
import { extentOf, spansIn } from './layout';

/** The panes are level on a line this far down the window, where a conflict is brought to. */
const meetingLine = 0.25;

/** Keeps panes level with the one that was scrolled last. */
export class ScrollLink {
  /** Where this put each pane, to tell its own scrolling from the user's. */
  private readonly placed = new Map<EditorView, number>();

  constructor(
    private readonly views: EditorView[],
    private leader: EditorView,
    private readonly hasHeader: (at: number) => boolean,
    private readonly onMove: () => void,
  ) {
    for (const view of views) {
      const lead = () => (this.leader = view);
      for (const name of ['wheel', 'pointerdown', 'keydown', 'touchstart']) {
        view.scrollDOM.addEventListener(name, lead, { passive: true });
      }
      view.scrollDOM.addEventListener('scroll', () => {
        if (view === this.leader || view.scrollDOM.scrollTop !== this.placed.get(view))
          this.align();
      });
    }
  }

  lead(view: EditorView): void {
    this.leader = view;
  }

  /** Brings a position to the line where the panes meet, unless all of them fit as they are. */
  reveal(view: EditorView, position: number): void {
    const fits = (it: EditorView) =>
      !it.dom.isConnected || bottomOf(it) <= it.scrollDOM.clientHeight;
    const yMargin = view.scrollDOM.clientHeight * meetingLine;
    this.leader = view;
    view.dispatch({
      effects: EditorView.scrollIntoView(this.views.every(fits) ? 0 : position, {
        y: 'start',
        yMargin,
      }),
    });
  }

  readonly align = (): void => {
    const { leader } = this;
    const { scrollTop, clientHeight } = leader.scrollDOM;
    // Near the top the line rises to the first row, so that each pane gets there.
    const share = Math.min(meetingLine, scrollTop / Math.max(clientHeight, 1));
    const height = scrollTop + share * clientHeight;
    const edge = this.edgeBefore(leader, height);
    const [top, bottom] = [edge, edge + 1].map((it) => this.heightOf(leader, it));
    const within = Math.min((height - top) / Math.max(bottom - top, 1), 1);
    for (const view of this.views) {
      if (view === leader || !view.dom.isConnected) continue;
      const [from, to] = [edge, edge + 1].map((it) => this.heightOf(view, it));
      const target = from + within * (to - from) - share * view.scrollDOM.clientHeight;
      view.scrollDOM.scrollTop = scrollTop === 0 ? 0 : target;
      this.placed.set(view, view.scrollDOM.scrollTop);
    }
    this.onMove();
  };

  /** Edges are the document's top, then each region's top and bottom, then the document's end. */
  private heightOf(view: EditorView, edge: number): number {
    if (edge === 0) return 0;
    const at = (edge - 1) >> 1;
    return at < spansIn(view).length
      ? extentOf(view, at, this.hasHeader(at))[(edge - 1) & 1]
      : bottomOf(view);
  }

  private edgeBefore(view: EditorView, height: number): number {
    let [low, high] = [0, 2 * spansIn(view).length];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.heightOf(view, middle) <= height) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** Without the blank space that lets a pane scroll past its end. */
function bottomOf(view: EditorView): number {
  return view.lineBlockAt(view.state.doc.length).bottom;
}
