import type { EditorState, Extension, Range } from '@codemirror/state';
import { Decoration, EditorView, WidgetType } from '@codemirror/view';
import type { Conflict } from '../../../core/service/model/resolution';
import { headerHeight, layoutField, type PaneName } from './layout';

/** A place between lines that React fills. A `card` stands in for the markers of an open conflict. */
export type Block = { pane: PaneName } & (
  { kind: 'header' | 'card'; nth: number } | { kind: 'fold'; at: number; lines: number }
);

export interface BlockHost {
  mount(element: HTMLElement, block: Block): void;
  unmount(element: HTMLElement): void;
}

/** Fixed, so that the panes line up before React has drawn anything. */
const heights = { header: headerHeight, card: headerHeight + 68, fold: 26 };

class BlockWidget extends WidgetType {
  constructor(
    private readonly host: BlockHost,
    private readonly block: Block,
  ) {
    super();
  }

  override get estimatedHeight(): number {
    return heights[this.block.kind];
  }

  override eq(other: BlockWidget): boolean {
    return JSON.stringify(other.block) === JSON.stringify(this.block);
  }

  override toDOM(): HTMLElement {
    const element = document.createElement('div');
    element.className = 'resolver-block';
    element.style.height = `${this.estimatedHeight}px`;
    this.host.mount(element, this.block);
    return element;
  }

  override destroy(element: HTMLElement): void {
    this.host.unmount(element);
  }
}

export function blocks(pane: PaneName, conflicts: Conflict[], host: BlockHost): Extension {
  const widgetOf = (block: Block) => ({ widget: new BlockWidget(host, block), block: true });
  const decorate = (state: EditorState) => {
    const { spans, folds } = state.field(layoutField);
    const { doc, selection } = state;
    const ranges: Range<Decoration>[] = folds.flatMap((fold, at) => {
      if (!fold) return [];
      const lines = doc.lineAt(fold.to).number - doc.lineAt(fold.from).number + 1;
      return Decoration.replace(widgetOf({ pane, kind: 'fold', at, lines })).range(
        fold.from,
        fold.to,
      );
    });
    conflicts.forEach(({ at, region }, nth) => {
      const { from, to } = spans[at];
      const lineStart = doc.lineAt(from).from;
      const holdsCursor = selection.main.head > from && selection.main.head < to - 1;
      const isCard =
        pane === 'result' &&
        from === lineStart &&
        !holdsCursor &&
        doc.sliceString(from, to) === region.marked;
      ranges.push(
        isCard
          ? Decoration.replace(widgetOf({ pane, kind: 'card', nth })).range(
              from,
              doc.lineAt(to - 1).to,
            )
          : Decoration.widget({ ...widgetOf({ pane, kind: 'header', nth }), side: -1 }).range(
              lineStart,
            ),
      );
    });
    return Decoration.set(ranges, true);
  };
  return EditorView.decorations.compute([layoutField, 'doc', 'selection'], decorate);
}
