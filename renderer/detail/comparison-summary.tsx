import { ArrowUpDown } from 'lucide-react';
import type { CommitDetail } from '../../core/service/contract/detail';
import { displayLine } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { shortId } from '../ui/format';
import { CommitLink } from './message';
import { PersonLine } from './people';

interface ComparisonSummaryProps {
  from: CommitDetail;
  to: CommitDetail;
  title?: string;
  onSwap: () => void;
}

export function ComparisonSummary({ from, to, title, onSwap }: ComparisonSummaryProps) {
  return (
    <>
      <div className="comparison-title">
        <h2 className="commit-title">{title ?? 'Comparing two commits'}</h2>
        {!title && (
          <Button size="small" icon={ArrowUpDown} onClick={onSwap}>
            Swap
          </Button>
        )}
      </div>
      <ComparedCommit label="From" commit={from} />
      <ComparedCommit label="To" commit={to} />
    </>
  );
}

function ComparedCommit({ label, commit }: { label: string; commit: CommitDetail }) {
  const subject = displayLine(commit.subject);
  return (
    <div className="compared-commit" role="group" aria-label={label}>
      <span className="muted">{label}</span>
      <div>
        <div className="truncate" title={subject}>
          <CommitLink id={commit.id}>{shortId(commit.id)}</CommitLink> {subject}
        </div>
        <PersonLine person={commit.author} />
      </div>
    </div>
  );
}
