import { useLayoutEffect, useMemo, useRef } from 'react';
import { useAppearance } from '../app/theme';
import { useRefs } from '../refs/store';
import { countOf } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import { useDecorationsOf } from './decorations';
import { toggleFold } from './folding';
import { arrowTip, laneX, paintGraph, type Scene } from './graph-painter';
import { selectRow } from './navigation';
import { rowHeight } from './pages';

const laneColourCount = 7;

type Rows = Pick<Scene, 'pages' | 'first' | 'end'>;

/** The lines and nodes alone. */
export function LaneCanvas({ pages, first, end, decorations }: Rows & Pick<Scene, 'decorations'>) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const headId = useRefs((state) => state.head.id);
  const { theme, pixelRatio } = useAppearance();
  // The tokens change with the theme.
  const palette = useMemo(readPalette, [theme]);
  const lanes = Math.max(1, ...pages.flatMap(([, page]) => page.rows.map((row) => row.width)));
  // Sizes move in steps, since resizing a canvas costs more than drawing it.
  const width = Math.ceil(laneX(lanes) / 128) * 128;
  const height = Math.ceil((end - first) / 8) * 8 * rowHeight;

  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    paintGraph(context, { pages, first, end, headId, decorations, ...palette });
  });

  return (
    <canvas
      ref={canvas}
      width={width * pixelRatio}
      height={height * pixelRatio}
      style={{ width, height }}
    />
  );
}

export function GraphCanvas({ pages, first, end }: Rows) {
  const decorations = useDecorationsOf(pages.map(([, page]) => page));
  const arrows = pages.flatMap(([start, page]) =>
    page.arrows.filter(
      ({ row, targetRow }) =>
        targetRow !== null &&
        row >= Math.max(start, first) &&
        row < Math.min(start + page.rows.length, end),
    ),
  );
  const merges = pages
    .flatMap(([start, page]) => page.rows.map((commit, nth) => ({ row: start + nth, commit })))
    .filter(({ row, commit }) => commit.shape === 'merge' && row >= first && row < end);
  return (
    <div className="graph" aria-hidden>
      <LaneCanvas {...{ pages, first, end, decorations }} />
      {merges.map(({ row, commit: { id, lane, folded } }) => (
        <div
          key={id}
          className="graph-merge"
          data-merge={id}
          title={folded ? `Unfold ${countOf(folded, 'commit')}` : 'Fold the side branch'}
          style={{ left: laneX(lane), top: (row - first + 0.5) * rowHeight }}
          onClick={() => {
            selectRow(row, 'click');
            toggleFold(id).catch(reportFailure);
          }}
        />
      ))}
      {arrows.map((arrow, nth) => {
        const tip = arrowTip(arrow);
        return (
          <div
            key={nth}
            className="graph-arrow"
            title={arrow.direction === 'down' ? 'Jump to the parent' : 'Jump to the child'}
            style={{ left: tip.x, top: (tip.row - first + 0.5) * rowHeight }}
            onClick={() => selectRow(arrow.targetRow!, 'jump')}
          />
        );
      })}
    </div>
  );
}

function readPalette(): Pick<Scene, 'colours' | 'danger'> {
  const style = getComputedStyle(document.documentElement);
  return {
    colours: Array.from({ length: laneColourCount }, (_, nth) =>
      style.getPropertyValue(`--lane-${nth}`),
    ),
    danger: style.getPropertyValue('--danger'),
  };
}
