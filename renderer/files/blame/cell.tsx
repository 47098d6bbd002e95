import { StepBack } from 'lucide-react';
import type { CSSProperties, MouseEvent } from 'react';
import { displayLine, displayName } from '../../../core/service/model/text';
import type { DiffDocument } from '../../diff/model/diff-document';
import { firstLineInSight, pickLines } from '../../diff/model/line-picking';
import { useDocument } from '../../diff/store';
import { Avatar } from '../../ui/avatar';
import { formatAge, formatDateTime, shortId } from '../../ui/format';
import { reportFailure } from '../../ui/toasts';
import { blameBefore, showLineInCommit } from '../commands';
import './blame.css';
import { isSameCommit, type Blame, type BlamedLine } from './model';
import { useBlameValue } from './use-blame';

export const doubtNotes = {
  guessed: 'An ignored commit changed this line; this is its likeliest earlier form.',
  unmatched: 'This commit is ignored, but the line has no earlier form.',
};

interface BlameCellProps {
  blame: Blame;
  document: DiffDocument;
  line: number;
}

/** The margin beside one line. A commit is named where its lines begin, and at the top of the view. */
export function BlameCell({ blame, document, line }: BlameCellProps) {
  useBlameValue(blame, ({ explained }) => explained);
  const isAtTop = useDocument(document, (it) => firstLineInSight(it)?.line === line);
  const blamed = blame.at(line);
  if (!blamed) return <div className="blame-cell is-pending" />;
  const { origin, source, doubt } = blamed;
  const { commit, previous } = origin;
  const isFirst = !isSameCommit(blamed, blame.at(line - 1));
  const { selection } = document;
  const isRelated = selection !== null && isSameCommit(blamed, blame.at(selection.head.line));
  const pick = () => pickLines(document, 0, { start: line, end: line + 1 });
  const follow = (go: typeof blameBefore) => (event: MouseEvent) => {
    event.stopPropagation();
    pick();
    go(origin, source).catch(reportFailure);
  };
  const states = [isFirst && 'is-first', isRelated && 'is-related', !commit && 'is-uncommitted'];
  return (
    <div
      className={`blame-cell ${states.filter(Boolean).join(' ')}`}
      style={{ '--age': commit ? blame.ageOf(origin) : 0 } as CSSProperties}
      title={describe(blamed, document.files[0].path)}
      onClick={pick}
    >
      {(isFirst || isAtTop) && (
        <>
          {commit && <Avatar name={commit.author} size={14} />}
          <span className="blame-words">
            <button
              type="button"
              tabIndex={-1}
              className="blame-subject truncate"
              onClick={follow(showLineInCommit)}
            >
              {commit ? displayLine(commit.subject) || shortId(commit.id) : 'Not committed yet'}
            </button>
            <span className="blame-author">{commit && displayLine(commit.author)}</span>
          </span>
          <span className="blame-date">{commit?.time ? formatAge(commit.time) : ''}</span>
        </>
      )}
      <span className="blame-end">
        {doubt && <span className="blame-doubt">{doubt === 'guessed' ? '?' : '*'}</span>}
        {previous && (
          <button
            type="button"
            tabIndex={-1}
            className="blame-before"
            aria-label="Blame before this change"
            title="Blame before this change (P)"
            onClick={follow(blameBefore)}
          >
            <StepBack size={12} aria-hidden />
          </button>
        )}
      </span>
    </div>
  );
}

function describe({ origin: { commit, path }, doubt }: BlamedLine, ownPath: string): string {
  if (!commit) return 'Not committed yet';
  const when = commit.time === null ? '' : `, ${formatDateTime(commit.time)}`;
  return [
    displayLine(commit.subject),
    `${shortId(commit.id)} by ${displayLine(commit.author)}${when}`,
    path !== ownPath && `In ${displayName(path)}`,
    doubt && doubtNotes[doubt],
  ]
    .filter(Boolean)
    .join('\n');
}
