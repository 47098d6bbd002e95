import { Copy, GitBranch, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Lineage } from '../../core/service/contract/lineage';
import { decodeName, displayLine, displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { CommitLink } from '../detail/message';
import { useRefs } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { IconButton } from '../ui/controls';
import { countOf, formatCount, shortId } from '../ui/format';
import './facts.css';

interface FactProps {
  id: string;
  lineage: Lineage;
}

/** Fills the lines that the summary has kept free for it. */
export default function LineageFacts({ id, hasTags }: { id: string; hasTags: boolean }) {
  const fingerprint = useRefs((state) => state.fingerprint);
  const { answer: lineage, failure } = useAnswer('lineage.of', { id, fingerprint });
  if (failure) {
    return (
      <p className="muted truncate" title={failure.message}>
        What contains it is unknown. {failure.message}
      </p>
    );
  }
  if (!lineage) return null;
  return (
    <>
      <Branches id={id} lineage={lineage} />
      {hasTags && <Releases id={id} lineage={lineage} />}
    </>
  );
}

function Branches({ id, lineage: { arrival, branches, branchCount } }: FactProps) {
  const names = branches.map(({ shortName }) => displayName(shortName));
  const merge = arrival?.merge;
  return (
    <div className="lineage-fact" role="group" aria-label="Branches">
      <GitBranch size={13} aria-hidden />
      {arrival ? (
        <Phrase lead="On" title={names.join(', ') + (branchCount > names.length ? '…' : '')}>
          <CommitLink id={arrival.branch.id} isName>
            {names[0]}
          </CommitLink>
        </Phrase>
      ) : (
        <span className="muted">On no branch</span>
      )}
      <More id={id} count={branchCount} of="branches" />
      {merge && (
        <Phrase isLast lead="Merged by" title={displayLine(merge.subject)}>
          <CommitLink id={merge.id}>{shortId(merge.id)}</CommitLink>{' '}
          <span className="muted">{displayLine(merge.subject)}</span>
        </Phrase>
      )}
    </div>
  );
}

function Releases({ id, lineage: { firstRelease, follows, description, tagCount } }: FactProps) {
  const described = description && displayName(description);
  const suffix = follows && description?.startsWith(`${follows.name}-${follows.distance}-g`);
  return (
    <div className="lineage-fact" role="group" aria-label="Releases">
      <Tag size={13} aria-hidden />
      {firstRelease ? (
        <Phrase lead="In" title={`First released in ${displayName(firstRelease.name)}`}>
          <CommitLink id={firstRelease.commit} isName>
            {displayName(firstRelease.name)}
          </CommitLink>
        </Phrase>
      ) : (
        <span className="muted">Unreleased</span>
      )}
      <More id={id} count={tagCount} of="tags" />
      {follows && (
        <Phrase
          isLast
          lead="After"
          title={`${countOf(follows.distance, 'commit')} after ${displayName(follows.name)}`}
        >
          <CommitLink id={follows.commit} isName>
            {displayName(follows.name)}
          </CommitLink>
          {suffix && <span className="muted">{description!.slice(follows.name.length)}</span>}
        </Phrase>
      )}
      {description && (
        <IconButton
          size="small"
          icon={Copy}
          label={`Copy the description, ${described}`}
          onClick={() => copyText(decodeName(description), described!)}
        />
      )}
    </div>
  );
}

interface PhraseProps {
  lead: string;
  title: string;
  /** The last of a line is the first to give up room. */
  isLast?: boolean;
  children: ReactNode;
}

function Phrase({ lead, title, isLast, children }: PhraseProps) {
  return (
    <span className={`truncate ${isLast ? 'lineage-last' : ''}`} title={title}>
      <span className="muted">{lead}</span> {children}
    </span>
  );
}

function More({ id, count, of }: { id: string; count: number; of: 'branches' | 'tags' }) {
  if (count < 2) return null;
  const label = `Show all ${formatCount(count)} ${of} that contain it`;
  const show = async () => (await import('./containing-picker')).showContaining(id, of);
  return (
    <button
      type="button"
      className="lineage-more"
      aria-label={label}
      title={label}
      onClick={() => void show()}
    >
      +{formatCount(count - 1)}
    </button>
  );
}
