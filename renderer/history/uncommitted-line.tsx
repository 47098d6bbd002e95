import { CircleDashed } from 'lucide-react';
import { showView } from '../app/store';
import { useChanges, viewId } from '../changes/store';
import { countOf, formatCount } from '../ui/format';
import { laneX } from './graph-painter';
import { rowHeight } from './pages';

/** Keeps the dashes clear of the nodes at both ends. */
const nodeClearance = 8;

/** The row above the newest commit. */
export function UncommittedLine({ indent }: { indent: number }) {
  const { count, stagedCount, conflictCount } = useChanges();
  const details = [
    countOf(count, 'file'),
    stagedCount > 0 && `${formatCount(stagedCount)} staged`,
    conflictCount > 0 && `${formatCount(conflictCount)} in conflict`,
  ];
  return (
    <div
      className="commit-line uncommitted"
      role="option"
      aria-selected={false}
      onClick={() => showView(viewId)}
    >
      <CircleDashed className="uncommitted-node" size={12} style={{ left: laneX(0) }} aria-hidden />
      <div className="commit-summary" style={{ paddingLeft: indent }}>
        <span className="commit-subject truncate">Uncommitted changes</span>
        <span className="muted">{details.filter(Boolean).join(', ')}</span>
      </div>
    </div>
  );
}

/** Joins uncommitted work to HEAD, down the lane that is kept for it. */
export function LineToHead({
  first,
  end,
  headRow,
}: {
  first: number;
  end: number;
  headRow: number;
}) {
  const top = first < 0 ? rowHeight / 2 + nodeClearance : 0;
  const bottom = (Math.min(headRow, end) - first + 0.5) * rowHeight - nodeClearance;
  return (
    bottom > top && (
      <div className="line-to-head" style={{ left: laneX(0), top, height: bottom - top }} />
    )
  );
}
