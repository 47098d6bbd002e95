import type { PurgeHolder, PurgeSummary } from '../../core/service/contract/filtering';
import { displayLine, displayName, displayRefName } from '../../core/service/model/text';
import { More } from '../branches/parts';
import { Listing } from './changes';

const mostListed = 300;

const refWords = [
  ['refs/heads/', 'branch: filter or delete it'],
  ['refs/tags/', 'tag: move or delete it'],
  ['refs/remotes/', 'remote-tracking branch: force a push, or delete it'],
];

const words: Record<PurgeHolder['kind'], string> = {
  ref: 'another ref: delete it',
  stash: 'stash: apply and drop it',
  worktree: 'worktree: switch it to a rewritten branch',
  index: 'staged in this worktree: unstage it',
  alternate: 'an alternate, shared with another repository',
  pack: 'a pack marked .keep or .promisor',
  damaged: 'set aside by a repair, may hold it: delete it',
};

export function Holders({ title, holders }: { title: string; holders: PurgeHolder[] }) {
  if (holders.length === 0) return null;
  return (
    <Listing title={title}>
      {holders.slice(0, mostListed).map(({ kind, name, path }) => (
        <li key={kind + name}>
          <span className="truncate spacer" title={displayName(path ? `${name}: ${path}` : name)}>
            {displayRefName(name)} {path && <span className="muted">has {displayName(path)}</span>}
          </span>
          <span className="muted">
            {refWords.find(([start]) => name.startsWith(start))?.[1] ?? words[kind]}
          </span>
        </li>
      ))}
      <More count={holders.length - mostListed} />
    </Listing>
  );
}

export function OtherCopies({
  summary: { remotes, hasLargeFileStore },
}: {
  summary: PurgeSummary;
}) {
  return (
    <p className="muted">
      Remotes{remotes.length > 0 && ` (${displayLine(remotes.join(', '))})`} and other clones have
      their own copy, and a fetch can bring it back. If a password or key has left this machine,
      change it. Files in the working tree{hasLargeFileStore && ' and in the store of Git LFS'} are
      not touched.
    </p>
  );
}
