import type { CommitList } from '../../../core/service/contract/remotes';
import { displayLine } from '../../../core/service/model/text';
import { formatCount, shortId } from '../../ui/format';
import './submodule-commits.css';

function Rows({ list, kind }: { list: CommitList; kind: 'added' | 'removed' }) {
  const more = list.commitCount - list.commits.length;
  return (
    <>
      {list.commits.map(({ id, subject, author }) => (
        <li key={id} className={kind}>
          <span className="submodule-sign" role="img" aria-label={kind}>
            {kind === 'added' ? '+' : '−'}
          </span>
          <code>{shortId(id)}</code>
          <span className="truncate spacer" title={displayLine(subject)}>
            {displayLine(subject)}
          </span>
          <span className="truncate muted">{displayLine(author)}</span>
        </li>
      ))}
      {more > 0 && (
        <li className="muted">
          <span className="submodule-sign" />
          and {formatCount(more)} more {kind}
        </li>
      )}
    </>
  );
}

/** What a submodule gains and loses by a change of its recorded commit. */
export function SubmoduleCommits({ added, removed }: Record<'added' | 'removed', CommitList>) {
  return (
    <ul className="submodule-commits selectable" aria-label="Commits of the submodule" tabIndex={0}>
      <Rows list={added} kind="added" />
      <Rows list={removed} kind="removed" />
    </ul>
  );
}
