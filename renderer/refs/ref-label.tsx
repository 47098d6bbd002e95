import { Check, Cloud, GitBranch, Tag } from 'lucide-react';
import type { ComponentProps } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import './ref-label.css';
import { useRefs } from './store';

export const refIcons = { branch: GitBranch, remote: Cloud, tag: Tag };
const kindNames = { branch: 'Branch', remote: 'Remote branch', tag: 'Tag' };

interface RefLabelProps extends ComponentProps<'span'> {
  summary: Pick<RefSummary, 'kind' | 'name' | 'shortName'>;
}

export function RefLabel({ summary, ...rest }: RefLabelProps) {
  const isCurrent = useRefs((state) => state.head.branch === summary.name);
  const Icon = isCurrent ? Check : refIcons[summary.kind];
  const name = displayName(summary.shortName);
  return (
    <span
      {...rest}
      className={`ref-label ${isCurrent ? 'current' : summary.kind}`}
      title={`${kindNames[summary.kind]} ${name}${isCurrent ? ' (you are here)' : ''}`}
    >
      <Icon size={11} aria-hidden />
      <span className="truncate">{name}</span>
    </span>
  );
}
