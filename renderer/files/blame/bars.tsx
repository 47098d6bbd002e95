import { range } from 'd3-array';
import type { CSSProperties } from 'react';
import { displayLine, displayName } from '../../../core/service/model/text';
import { ActionButton } from '../../actions/action-button';
import type { DiffDocument } from '../../diff/model/diff-document';
import { useDocument } from '../../diff/store';
import { Avatar } from '../../ui/avatar';
import { countOf, formatDateTime, formatDay, shortId } from '../../ui/format';
import { Spinner } from '../../ui/states';
import { doubtNotes } from './cell';
import { ageSteps, type Blame, type BlamedLine } from './model';
import { useBlameValue } from './use-blame';

/** How far the blame has come, and then the key to its tints. */
export function BlameProgress({ blame, lineCount }: { blame: Blame; lineCount: number }) {
  const explained = useBlameValue(blame, (it) => it.explained) ?? 0;
  const outcome = useBlameValue(blame, (it) => it.summary ?? it.failure);
  const { times, summary } = blame;
  const dayOf = (time: number) => formatDay(new Date(time * 1000));
  return (
    <span className="blame-progress muted" role="status" aria-label="Blame">
      {!outcome && (
        <>
          <Spinner /> {Math.floor((explained * 100) / lineCount)}% of the lines
        </>
      )}
      {summary && countOf(times.length, 'commit')}
      {!!summary?.ignoredCount && `, ${summary.ignoredCount} listed to ignore`}
      {summary && times.length > 1 && (
        <span className="blame-key">
          {dayOf(times[0])}
          <span aria-label="to" role="img">
            {range(ageSteps).map((age) => (
              <i key={age} style={{ '--age': age } as CSSProperties} />
            ))}
          </span>
          {dayOf(times[times.length - 1])}
        </span>
      )}
    </span>
  );
}

/** The commit of the selected line, and the ways on from it. */
export function BlameFooter({ blame, document }: { blame: Blame; document: DiffDocument }) {
  const line = useDocument(document, ({ selection }) => selection?.head.line);
  const blamed = useBlameValue(blame, (it) => it.at(line ?? -1));
  return (
    <div className="blame-footer" role="group" aria-label="Selected line">
      <div className="blame-story" aria-live="polite">
        {blamed ? (
          <Story blamed={blamed} ownPath={document.files[0].path} />
        ) : (
          <span className="muted truncate">
            {line === undefined
              ? 'Select a line to see who wrote it, and why.'
              : 'Still looking for this line…'}
          </span>
        )}
      </div>
      {blamed && (
        <span className="blame-ways" key={line}>
          <ActionButton id="blame.showCommit" label={blamed.origin.commit ? 'Commit' : 'Changes'} />
          <ActionButton id="blame.before" label="Blame before" />
          <ActionButton id="lines.history" label="Line history" />
        </span>
      )}
    </div>
  );
}

function Story({ blamed: { origin, doubt }, ownPath }: { blamed: BlamedLine; ownPath: string }) {
  const { commit, path, isCutOff } = origin;
  if (!commit) return <strong>Not committed yet</strong>;
  const facts = [
    displayLine(commit.author),
    commit.time !== null && formatDateTime(commit.time),
    shortId(commit.id),
    path !== ownPath && `in ${displayName(path)}`,
    isCutOff && 'This shallow clone ends here, so the line may be older.',
    doubt && doubtNotes[doubt],
  ];
  return (
    <>
      <Avatar name={commit.author} size={28} />
      <div className="selectable">
        <strong className="truncate">{displayLine(commit.subject)}</strong>
        <span className="muted truncate">{facts.filter(Boolean).join(' · ')}</span>
      </div>
    </>
  );
}
