import type { DiffLine } from '../../../core/service/contract/diff';
import { isOnSide, lineInVersion, placeOf } from '../../../core/service/model/diff-lines';
import type { LinePlace, Side } from '../../../core/service/model/diff-lines';
import { decodeName } from '../../../core/service/model/text';
import { useMarks } from '../../search/store';
import { countOf } from '../../ui/format';
import { reportFailure } from '../../ui/toasts';
import { showColumn } from '../model/commands';
import type { DiffDocument } from '../model/diff-document';
import type { Finder } from '../model/finder';
import { piecesOf } from '../model/pieces';
import { columnsOf } from '../model/selection';
import type { ShownFile } from '../model/shown-file';
import { tokensOfLine } from '../syntax/colours';
import { MoveLink } from './move-link';
import './moved-code.css';

export interface RowContext {
  document: DiffDocument;
  file: ShownFile;
  finder: Finder | null;
}

interface CellProps extends RowContext {
  index: number;
  /** Unset in a unified diff. */
  side?: Side;
}

const signs = { same: '', removed: '−', added: '+' };
const endingNames = { LF: 'LF', CRLF: 'CRLF', none: 'No newline at end' };

/** One line: its numbers, its sign and its text. */
export function CodeCell(props: CellProps) {
  const { document, file, index, side } = props;
  const place = placeOf(file.text!.runs, index);
  const line = file.lines.get(index);
  const { kind, oldLine, newLine, marks } = place;
  const selection = document.selection?.file === file.index ? document.selection : null;
  const columns = selection && columnsOf(selection, index);
  const isCopied = selection && (side ? side === selection.side : isOnSide(kind, selection.side));
  const isPicked = columns && (selection.lines === 'both' || (selection.lines && isCopied));
  const sides = side ?? { same: 'old new', removed: 'old', added: 'new' }[kind];
  const move = document.moves.at(file.index, index);
  const moveClasses = move
    ? `is-moved ${move.start === index ? 'starts-move' : ''} ${move.end === index + 1 ? 'ends-move' : ''}`
    : '';
  return (
    <div
      className={`diff-cell ${kind} ${isPicked ? 'is-picked' : ''} ${moveClasses}`}
      data-line={index}
      data-sides={sides}
      data-old-line={oldLine}
      data-new-line={newLine}
    >
      <span className="diff-gutter">
        {side !== 'new' && <span className="diff-number">{oldLine}</span>}
        {side !== 'old' && <span className="diff-number">{newLine}</span>}
        <span className="diff-sign">{marks?.replaceAll('-', '−') ?? signs[kind]}</span>
      </span>
      <div className="diff-code">
        {line && <Code {...props} place={place} line={line} selected={isCopied ? columns : null} />}
      </div>
      {move?.start === index && (
        <MoveLink document={document} move={move} isRemoved={kind === 'removed'} />
      )}
    </div>
  );
}

interface CodeProps extends CellProps {
  place: LinePlace;
  line: DiffLine;
  selected: ReturnType<typeof columnsOf>;
}

function Code({ document, file, finder, index, place, line, selected }: CodeProps) {
  const { text, words, ending, cut } = line;
  const from = cut?.from ?? 0;
  const end = from + text.length;
  const path = decodeName(document.files[file.index].path);
  const tokens = tokensOfLine(file.text!.versionIds[place.version], path, lineInVersion(place));
  const currentHit = finder?.currentOn(file.index, index);
  const searched = useMarks('code', text).map((it) => ({
    start: from + it.start,
    end: from + it.end,
  }));
  const pieces = piecesOf(text, from, tokens, {
    word: words,
    hit: searched.concat(finder?.spansOn(file.index, index) ?? []),
    'current-hit': currentHit && [currentHit],
    selected: selected ? [selected] : undefined,
  });
  const skipTo = (column: number, hidden: number, where: string) => (
    <button
      type="button"
      className="diff-tag"
      onClick={() =>
        void showColumn(document, { file: file.index, line: index, column }).catch(reportFailure)
      }
    >
      {countOf(hidden, 'character')} {where}
    </button>
  );
  return (
    <div className={`diff-text ${selected?.end === Infinity ? 'runs-on' : ''}`} data-end={end}>
      {from > 0 && skipTo(Math.max(0, from - text.length), from, 'before')}
      {pieces.map(({ at, text, className }) => (
        <span key={at} className={className || undefined} data-at={at}>
          {text}
        </span>
      ))}
      {cut && end < cut.length && skipTo(end, cut.length - end, 'after')}
      {ending && <span className="diff-tag">{endingNames[ending]}</span>}
    </div>
  );
}
