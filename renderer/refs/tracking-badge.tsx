import { ArrowDown, ArrowUp } from 'lucide-react';
import { countOf, formatCount } from '../ui/format';
import { useRefs } from './store';

/** How far a branch is from its upstream; nothing when they agree. */
export function TrackingBadge({ branch }: { branch: string }) {
  const tracking = useRefs((state) => state.tracking[branch]);
  if (tracking === 'gone') {
    return (
      <span className="tracking" title="Its upstream branch no longer exists">
        gone
      </span>
    );
  }
  if (!tracking || tracking.ahead + tracking.behind === 0) return null;
  const { ahead, behind } = tracking;
  const label = `${countOf(ahead, 'commit')} ahead of its upstream, ${formatCount(behind)} behind`;
  return (
    <span className="tracking" role="img" aria-label={label} title={label}>
      {ahead > 0 && <ArrowUp size={11} />}
      {ahead > 0 && formatCount(ahead)}
      {behind > 0 && <ArrowDown size={11} />}
      {behind > 0 && formatCount(behind)}
    </span>
  );
}
