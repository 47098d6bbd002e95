import { Copy, GitCommitHorizontal } from 'lucide-react';
import { memo, useEffect, useState } from 'react';
import type { CommitDetail, CommitNote, TagDetail } from '../../core/service/contract/detail';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { SignatureLine } from '../changes/signature-line';
import { useHistory } from '../history/store';
import { RefLabel } from '../refs/ref-label';
import { copyText } from '../ui/clipboard';
import { IconButton } from '../ui/controls';
import { countOf, formatCount, shortId } from '../ui/format';
import { LineageLines } from './lineage-lines';
import { CommitLink, LinkedText, Message } from './message';
import { CommitNotes } from './notes';
import { PersonLine } from './people';
import { mostRefs, useRefsAt } from './request';

const mostRelatives = 2;

interface CommitSummaryProps {
  commit: CommitDetail;
  tags: TagDetail[];
  notes: CommitNote[];
}

export const CommitSummary = memo(function CommitSummary(props: CommitSummaryProps) {
  const { commit, tags, notes } = props;
  const { id, subject, body, author, committer, parents, mentions, omittedBytes } = commit;
  const refs = useRefsAt(id);
  const children = useChildren(id);
  const wasCommittedApart =
    author.name !== committer.name || Math.abs((author.time ?? 0) - (committer.time ?? 0)) >= 60;
  return (
    <>
      <h2 className="commit-title">
        {subject ? (
          <LinkedText text={subject} mentions={mentions} />
        ) : (
          <span className="muted">No message</span>
        )}
      </h2>
      <div className="commit-facts">
        <PersonLine person={author} />
        {wasCommittedApart && <PersonLine person={committer} did="Committed" />}
        <div className="commit-ids">
          <span className="own-id">
            <GitCommitHorizontal size={13} aria-hidden />
            <span className="short-id" title={id}>
              {shortId(id)}
            </span>
            <IconButton
              size="small"
              icon={Copy}
              label="Copy the commit id"
              onClick={() => copyText(id, 'the commit id')}
            />
          </span>
          <Relatives singular="Parent" plural="Parents" ids={parents} />
          <Relatives singular="Child" plural="Children" ids={children} />
        </div>
        <LineageLines id={id} />
        {commit.isSigned && <SignatureLine key={id} id={id} />}
        {refs.length > 0 && (
          <div className="commit-refs-here">
            {refs.slice(0, mostRefs).map((ref) => (
              <RefLabel key={ref.name} summary={ref} />
            ))}
            {refs.length > mostRefs && (
              <span className="muted">and {formatCount(refs.length - mostRefs)} more</span>
            )}
          </div>
        )}
      </div>
      <CommitNotes id={id} opened={notes} />
      <Message text={body} mentions={mentions} />
      {omittedBytes > 0 && (
        <p className="message-block muted">
          The message goes on for {countOf(omittedBytes, 'more byte')}.
        </p>
      )}
      {tags.map((tag) => (
        <TagMessage key={tag.name} tag={tag} />
      ))}
    </>
  );
});

function Relatives({ singular, plural, ids }: { singular: string; plural: string; ids: string[] }) {
  const [showsAll, setShowsAll] = useState(false);
  if (ids.length === 0) return null;
  const shown = showsAll ? ids : ids.slice(0, mostRelatives);
  const label = ids.length === 1 ? singular : plural;
  return (
    <span role="group" aria-label={label}>
      <span className="muted">{label}</span>
      {shown.map((id, nth) => (
        <CommitLink key={nth} id={id}>
          {shortId(id)}
        </CommitLink>
      ))}
      {shown.length < ids.length && (
        <button type="button" className="link" onClick={() => setShowsAll(true)}>
          {formatCount(ids.length - shown.length)} more
        </button>
      )}
    </span>
  );
}

function TagMessage({ tag: { name, tagger, message } }: { tag: TagDetail }) {
  const shortName = name.replace('refs/tags/', '');
  return (
    <div className="tag-message" role="group" aria-label={`Tag ${displayName(shortName)}`}>
      <RefLabel summary={{ kind: 'tag', name, shortName }} />
      {tagger && <PersonLine person={tagger} did="Tagged" />}
      <Message text={message} />
    </div>
  );
}

/** A commit does not record its children, so they are those that the graph shows. */
function useChildren(id: string): string[] {
  const viewId = useHistory(({ view }) => view?.viewId);
  const [children, setChildren] = useState<string[]>([]);
  useEffect(() => {
    if (viewId === undefined) return;
    const request = new AbortController();
    call('history.relatives', { viewId, id }, request).then(
      (relatives) => setChildren(relatives.children),
      // The view has been replaced, and the next one will be asked.
      () => undefined,
    );
    return () => request.abort();
  }, [viewId, id]);
  return children;
}
