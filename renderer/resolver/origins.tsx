import { Popover } from 'radix-ui';
import type { OriginCommit } from '../../core/service/contract/conflicts';
import { displayLine, revealControls } from '../../core/service/model/text';
import { showView } from '../app/store';
import { goToCommit } from '../history/navigation';
import { Avatar } from '../ui/avatar';
import { Button } from '../ui/controls';
import { countOf, formatAge, shortId } from '../ui/format';
import { reportFailure } from '../ui/toasts';

/** The newest commit behind one side of a conflict, on a line that opens to all of them. */
export function OriginLine({ commits }: { commits: OriginCommit[] }) {
  const [newest] = commits;
  if (!newest) return null;
  return (
    <Popover.Root>
      <Popover.Trigger
        className="origin-line"
        title={`Show the ${countOf(commits.length, 'commit')} behind this side`}
      >
        <Avatar name={newest.author} />
        <span className="origin-words">
          <span className="truncate">{displayLine(newest.subject)}</span>{' '}
          <span className="muted">{displayLine(newest.author)}</span>
        </span>
        {commits.length > 1 && <span className="origin-more">+{commits.length - 1}</span>}
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="origin-list"
          aria-label="Commits behind this side"
          align="start"
          sideOffset={4}
          collisionPadding={8}
        >
          {commits.map((commit) => (
            <Origin key={commit.id} commit={commit} />
          ))}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

function Origin({ commit: { id, author, time, subject, body } }: { commit: OriginCommit }) {
  const show = () => {
    showView('history');
    goToCommit(id).catch(reportFailure);
  };
  return (
    <article>
      <header>
        <Avatar name={author} />
        <span className="truncate spacer muted">
          {displayLine(author)}
          {time !== null && `, ${formatAge(time)}`}
        </span>
        <Button
          size="small"
          variant="quiet"
          className="mono"
          title="Show in History"
          onClick={show}
        >
          {shortId(id)}
        </Button>
      </header>
      <h3 className="selectable">{displayLine(subject)}</h3>
      {body && <p className="selectable muted">{revealControls(body)}</p>}
    </article>
  );
}
