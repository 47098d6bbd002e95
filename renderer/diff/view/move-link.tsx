import { ArrowDown, ArrowUp } from 'lucide-react';
import { displayName } from '../../../core/service/model/text';
import { reportFailure } from '../../ui/toasts';
import type { DiffDocument } from '../model/diff-document';
import { goToMoveEnd } from '../model/line-picking';
import type { MovedLines } from '../model/moves';

interface MoveLinkProps {
  document: DiffDocument;
  move: MovedLines;
  isRemoved: boolean;
}

/** Heads moved lines, and leads to their other end. */
export function MoveLink({ document, move, isRemoved }: MoveLinkProps) {
  const { other } = move;
  const { path, oldPath = path } = document.files[other.file];
  const shownPath = displayName(isRemoved ? path : oldPath);
  const place =
    other.file === move.file
      ? `line ${other.number}`
      : `${shownPath.split('/').at(-1)}:${other.number}`;
  const Arrow = (other.file - move.file || other.start - move.start) > 0 ? ArrowDown : ArrowUp;
  return (
    <button
      type="button"
      className="diff-tag diff-move-link"
      title={`Go to line ${other.number} of ${shownPath} (M)`}
      onClick={() => void goToMoveEnd(document, other).catch(reportFailure)}
    >
      <span className="truncate">
        Moved {isRemoved ? 'to' : 'from'} {place}
      </span>
      <Arrow size={11} aria-hidden />
    </button>
  );
}
