import type { DiffDocument } from '../diff/model/diff-document';
import { linesOf } from '../diff/model/selection';
import { heights } from '../diff/model/shown-file';
import { useDocument } from '../diff/store';
import { pickedLines, type PickedLines } from '../diff/view/extensions';
import { Button } from '../ui/controls';
import type { MenuEntry } from '../ui/menu';
import { formatShortcut } from '../ui/shortcut';

interface LinesBarProps {
  document: DiffDocument;
  entriesFor: (lines: PickedLines) => MenuEntry[];
}

const barHeight = 30;

/** Floats over the first selected line, and stays in view when that scrolls away. */
export function LinesBar({ document, entriesFor }: LinesBarProps) {
  useDocument(document, ({ version }) => version);
  const { selection, top, viewHeight } = document;
  const picked = pickedLines(document);
  const entries = picked ? entriesFor(picked) : [];
  if (!selection || entries.length === 0) return null;
  const { file } = selection;
  const lineTop = document.topOf(file) + document.file(file).topOfLine(linesOf(selection).start);
  const lowerEdge = Math.min(
    Math.max(lineTop - top, heights.header + barHeight),
    viewHeight - heights.margin,
  );
  return (
    <div
      className="lines-bar"
      role="group"
      aria-label="Selected lines"
      style={{ bottom: viewHeight - lowerEdge }}
    >
      {entries
        .map(({ title, shortcut, run }, nth) => (
          <Button
            key={nth}
            size="small"
            variant={nth === 0 ? 'primary' : 'quiet'}
            title={shortcut && formatShortcut(shortcut)}
            onClick={run}
          >
            {title}
          </Button>
        ))
        .reverse()}
    </div>
  );
}
