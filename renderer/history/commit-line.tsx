import { ChevronLeft, ChevronRight } from 'lucide-react';
import { memo, type MouseEvent } from 'react';
import type { CommitRow } from '../../core/service/contract/history';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayLine } from '../../core/service/model/text';
import { switchOnDoubleClick } from '../branches/switch-to-ref';
import { mergeByDragging } from '../merge/dragging';
import { RefLabel } from '../refs/ref-label';
import { useRefs } from '../refs/store';
import { Marked } from '../search/marked';
import { useIsHit, useSearch } from '../search/store';
import { Avatar } from '../ui/avatar';
import { formatAge, formatCount, formatDateTime, shortId } from '../ui/format';
import { hasModKey } from '../ui/shortcut';
import { useDecoration } from './decorations';
import { setFolded } from './folds';
import { selectRow } from './navigation';

export const commitLineId = (row: number) => `commit-row-${row}`;

interface CommitLineProps {
  row: number;
  rowCount: number;
  commit: CommitRow;
  isSelected: boolean;
  /** Where its text starts, in pixels. */
  indent: number;
  /** Notes what a context menu is about to open on. */
  onMenu: (commit: CommitRow, ref?: RefSummary) => void;
}

export const CommitLine = memo(function CommitLine(props: CommitLineProps) {
  const { row, rowCount, commit, isSelected, indent, onMenu } = props;
  const isHead = useRefs(({ head }) => head.id === commit.id);
  const isDetached = useRefs(({ head }) => head.branch === null);
  const { badge, isDimmed } = useDecoration(commit.id);
  const isFiltered = useSearch(({ only }) => only !== null);
  const isHit = useIsHit(row) || isFiltered;
  const author = displayLine(commit.author);
  const subject = displayLine(commit.subject);
  const Side = commit.side === 'left' ? ChevronLeft : ChevronRight;
  const onMouseDown = (event: MouseEvent) => {
    if (event.button === 0)
      selectRow(row, event.shiftKey || hasModKey(event) ? 'compare' : 'click');
  };
  const onContextMenu = (event: MouseEvent) => {
    const label = (event.target as Element).closest<HTMLElement>('[data-ref]');
    if (!isSelected) selectRow(row, 'click');
    onMenu(commit, label ? commit.refs[Number(label.dataset.ref)] : undefined);
  };
  return (
    <div
      id={commitLineId(row)}
      className={`commit-line ${commit.shape} ${isHead ? 'is-head' : ''} ${isDimmed ? 'is-dimmed' : ''} ${isHit && !isFiltered ? 'is-hit' : ''}`}
      role="option"
      aria-selected={isSelected}
      aria-description={isHit ? 'Matches the search' : undefined}
      aria-posinset={row + 1}
      aria-setsize={rowCount}
      data-commit={commit.id}
      onMouseDown={onMouseDown}
      onContextMenu={onContextMenu}
    >
      <div className="commit-summary" style={{ paddingLeft: indent }}>
        {commit.side && (
          <Side size={13} className="muted" role="img" aria-label={`Only on the ${commit.side}`} />
        )}
        {commit.folded && (
          <span
            className="fold-count"
            title="Unfold the side branch"
            onClick={() => void setFolded([commit.id], false)}
          >
            {formatCount(commit.folded)} folded
          </span>
        )}
        {badge && (
          <span className={`row-badge ${badge.tone}`}>
            <badge.icon size={11} aria-hidden />
            {badge.text}
          </span>
        )}
        {isHead && isDetached && (
          <span className="ref-label current" title="You are here, on no branch">
            HEAD
          </span>
        )}
        {commit.refs.map((ref, nth) => (
          <RefLabel
            key={ref.name}
            summary={ref}
            data-ref={nth}
            {...mergeByDragging(ref)}
            onDoubleClick={() => switchOnDoubleClick(ref)}
          />
        ))}
        {commit.moreRefs > 0 && (
          <span className="ref-label more">+{formatCount(commit.moreRefs)}</span>
        )}
        <span className={`commit-subject truncate ${commit.subject ? '' : 'is-empty'}`}>
          {isHit && subject ? <Marked field="message" text={subject} /> : subject || 'No message'}
        </span>
      </div>
      <div className="commit-author">
        {author && <Avatar name={author} />}
        <span className="truncate">{isHit ? <Marked field="author" text={author} /> : author}</span>
      </div>
      <div
        className="commit-date"
        title={commit.authorTime === null ? undefined : formatDateTime(commit.authorTime)}
      >
        {commit.authorTime !== null && formatAge(commit.authorTime)}
      </div>
      <div className="commit-id mono">{shortId(commit.id)}</div>
    </div>
  );
});
