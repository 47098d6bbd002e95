import { ArrowDownFromLine, ArrowUpFromLine, UnfoldVertical } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { displayLine } from '../../../core/service/model/text';
import { countOf } from '../../ui/format';
import type { Gap, Uncovered } from '../model/row-layout';
import { changedLinesIn, linesOf } from '../model/selection';
import type { RowContext } from './code-cell';
import { pickedLines, type DiffExtensions } from './extensions';

const step = 20;

interface GapRowProps extends RowContext {
  gap: Gap;
  extensions?: DiffExtensions;
}

/** Stands for hidden lines, and heads the hunk below. */
export function GapRow({ document, file, gap, extensions }: GapRowProps) {
  const hunk = file.text!.hunks.at(gap.hunk);
  const hidden = gap.hidden.end - gap.hidden.start;
  const uncover = (edge: keyof Uncovered, count: number) => () =>
    document.change(file.index, () => file.uncover(gap.hunk, edge, count));
  const button = (Icon: LucideIcon, label: string, onClick: () => void) => (
    <button type="button" aria-label={label} title={label} onClick={onClick}>
      <Icon size={13} aria-hidden />
    </button>
  );
  const isLong = hidden > step;
  const showAll = uncover('bottom', hidden);
  return (
    <div className="diff-gap">
      <span className="diff-gap-buttons">
        {!isLong &&
          hidden > 0 &&
          button(UnfoldVertical, `Show ${countOf(hidden, 'line')}`, showAll)}
        {isLong &&
          gap.hunk > 0 &&
          button(ArrowDownFromLine, `Show the next ${step} lines`, uncover('top', step))}
        {isLong &&
          hunk &&
          button(ArrowUpFromLine, `Show the previous ${step} lines`, uncover('bottom', step))}
      </span>
      <span className="truncate spacer diff-heading">
        {displayLine(hunk?.heading.replaceAll('\t', ' ') ?? '')}
      </span>
      {hidden > 0 && (
        <button type="button" className="diff-gap-count" title="Show them all" onClick={showAll}>
          {countOf(hidden, 'hidden line')}
        </button>
      )}
      {hunk && extensions?.hunkActions?.(hunkOffer({ document, file }, gap.hunk))}
    </div>
  );
}

function hunkOffer({ document, file }: Omit<RowContext, 'finder'>, place: number) {
  const { selection, files } = document;
  const [text, diff] = [file.text!, file.diff!];
  const hunk = text.hunks[place];
  const selected = selection?.file === file.index ? linesOf(selection) : null;
  const picked =
    selected && selected.start < hunk.end && selected.end > hunk.start && pickedLines(document);
  const lines = () => picked || { file: files[file.index], diff, ...changedLinesIn(text, hunk) };
  return { lines, isSelection: !!picked };
}
