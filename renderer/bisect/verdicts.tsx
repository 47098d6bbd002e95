import { Check, SkipForward, X } from 'lucide-react';
import type { BisectCommit, Verdict } from '../../core/service/contract/bisect';
import { displayLine } from '../../core/service/model/text';
import { goToCommit } from '../history/navigation';
import { Avatar } from '../ui/avatar';
import { formatAge, shortId } from '../ui/format';

export const verdicts: Verdict[] = ['good', 'bad', 'skip'];

export const looks = {
  good: { icon: Check, tone: 'success', shortcut: 'Shift+G' },
  bad: { icon: X, tone: 'danger', shortcut: 'Shift+B' },
  skip: { icon: SkipForward, tone: 'warning', shortcut: 'Shift+S' },
} as const;

const subjectOf = ({ subject }: BisectCommit) => displayLine(subject) || 'No message';

/** A commit in full. Clicking it shows its diff. */
export function CommitFace({ commit }: { commit: BisectCommit }) {
  const author = displayLine(commit.author);
  return (
    <button
      type="button"
      className="bisect-face"
      title="Show its changes"
      onClick={() => void goToCommit(commit.id)}
    >
      <span className="bisect-subject">{subjectOf(commit)}</span>
      <span className="bisect-line muted">
        {author && <Avatar name={author} />}
        <span className="truncate spacer">{author}</span>
        <span>{commit.authorTime !== null && formatAge(commit.authorTime)}</span>
        <span className="mono">{shortId(commit.id)}</span>
      </span>
    </button>
  );
}

/** A commit on one line. */
export function CommitLink({ commit, text }: { commit: BisectCommit; text?: string }) {
  return (
    <button
      type="button"
      className="bisect-link"
      title={subjectOf(commit)}
      onClick={() => void goToCommit(commit.id)}
    >
      <span className="mono muted">{shortId(commit.id)}</span>
      <span className="truncate">{text ?? subjectOf(commit)}</span>
    </button>
  );
}
