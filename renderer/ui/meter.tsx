import type { Progress } from '../../core/service/contract/call';
import { formatCount } from './format';
import './meter.css';
import { Spinner } from './states';

/** How far some work has come. */
export function Meter({ progress: { label, done, total } }: { progress: Progress }) {
  return (
    <div className="meter">
      <Spinner />
      <span className="truncate">{label}</span>
      <span className="muted">
        {done > 0 && formatCount(done) + (total ? ` of ${formatCount(total)}` : '')}
      </span>
      <progress aria-label={label} max={total} value={total ? done : undefined} />
    </div>
  );
}
