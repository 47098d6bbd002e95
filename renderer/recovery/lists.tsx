import { Archive, GitBranch, GitCommitVertical, Unlink } from 'lucide-react';
import type { Landmark, RecoveryGraph } from '../../core/service/contract/health';
import { displayLine, displayName } from '../../core/service/model/text';
import { LaneCanvas } from '../history/graph-canvas';
import { textIndent } from '../history/graph-painter';
import { rowHeight } from '../history/pages';
import { RefLabel } from '../refs/ref-label';
import { formatAge, formatDateTime, shortId } from '../ui/format';
import { PickList } from './pick-list';

const landmarkHeight = 44;
const noDecorations = new Map();

interface ListProps {
  selected: number;
  onSelect: (position: number) => void;
}

function captionOf({ action, isStash, branch, isGone }: Landmark): string {
  if (action !== null) return displayLine(action || 'update') + (isGone ? ' (pruned)' : '');
  return isStash ? 'Dropped stash' : branch ? `Was on ${displayName(branch)}` : 'On no branch';
}

export function LandmarkList(props: ListProps & { label: string; items: Landmark[] }) {
  return (
    <PickList
      {...props}
      className="recovery-landmarks"
      rowHeight={landmarkHeight}
      classOf={({ isGone }) => `recovery-landmark ${isGone ? 'is-gone' : ''}`}
    >
      {(landmark) => {
        const Icon = landmark.isStash ? Archive : landmark.branch ? GitBranch : GitCommitVertical;
        const title = displayLine(landmark.title) || 'No message';
        return (
          <>
            <Icon size={15} aria-hidden />
            <span className="truncate" title={title}>
              {title}
            </span>
            <span className="muted" title={formatDateTime(landmark.time)}>
              {formatAge(landmark.time)}
            </span>
            <span className="truncate muted">{captionOf(landmark)}</span>
            <span className="muted mono">{shortId(landmark.id)}</span>
          </>
        );
      }}
    </PickList>
  );
}

export function GraphList({
  graph: { page, lostIds },
  ...list
}: ListProps & { graph: RecoveryGraph }) {
  const lost = new Set(lostIds);
  return (
    <PickList
      {...list}
      label="Their place in history"
      className="commit-list"
      items={page.rows}
      rowHeight={rowHeight}
      classOf={({ shape }) => `commit-line ${shape === 'merge' ? '' : shape}`}
      overlay={({ first, end }) => (
        <div className="graph" aria-hidden>
          <LaneCanvas pages={[[0, page]]} decorations={noDecorations} {...{ first, end }} />
        </div>
      )}
    >
      {(commit) => (
        <>
          <div className="commit-summary" style={{ paddingLeft: textIndent(commit.width) }}>
            {lost.has(commit.id) && (
              <span className="recovery-lost" title="No branch or tag leads to this commit">
                <Unlink size={11} aria-hidden />
                Lost
              </span>
            )}
            {commit.refs.map((ref) => (
              <RefLabel key={ref.name} summary={ref} />
            ))}
            <span className="commit-subject truncate">
              {displayLine(commit.subject) || 'No message'}
            </span>
          </div>
          <div className="commit-date">{formatAge(commit.commitTime)}</div>
          <div className="commit-id mono">{shortId(commit.id)}</div>
        </>
      )}
    </PickList>
  );
}
