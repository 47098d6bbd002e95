import type { PublishedSummary } from '../../core/service/contract/rebase';
import { displayLine } from '../../core/service/model/text';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';

/** Draws nothing unless the rewrite reaches commits that a remote has. */
export function PublishedWarning({ published }: { published?: PublishedSummary }) {
  if (!published?.count) return null;
  const { count, branches } = published;
  return (
    <Notice tone="warning">
      <strong>This rewrites {countOf(count, 'published commit')}.</strong>{' '}
      {count === 1 ? 'It is' : 'They are'} on {displayLine(branches.join(', '))}. You will have to
      force the next push, and whoever built on {count === 1 ? 'it' : 'them'} will have to rebase.
    </Notice>
  );
}
