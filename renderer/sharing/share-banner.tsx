import { Copy, RadioTower } from 'lucide-react';
import { runAction } from '../actions/registry';
import { Button } from '../ui/controls';
import { countOf } from '../ui/format';
import { Spinner } from '../ui/states';
import './sharing.css';
import { cloneCommandOf, type Share } from './store';

function activityOf({ clients, problem, servedCount }: Share): string {
  if (clients.length > 1) return `Sending to ${clients.length} clients`;
  if (clients.length === 1) return `Sending to ${clients[0]}`;
  if (problem) return `The last request failed. ${problem}`;
  return servedCount === 0 ? 'No requests yet' : `${countOf(servedCount, 'request')} served`;
}

export default function ShareBanner({ share }: { share: Share }) {
  const activity = activityOf(share);
  return (
    <section className={`share-banner ${share.isOnNetwork ? 'wide' : ''}`} aria-label="Sharing">
      <RadioTower size={15} aria-hidden />
      <strong>Shared read-only on {share.isOnNetwork ? 'the network' : 'this computer'}</strong>
      <code className="truncate selectable">{cloneCommandOf(share)}</code>
      <Button size="small" icon={Copy} onClick={() => runAction('share.copy')}>
        Copy
      </Button>
      <span className="share-activity muted" role="status" title={activity}>
        {share.clients.length > 0 && <Spinner />}
        <span className="truncate">{activity}</span>
      </span>
      <Button size="small" onClick={share.stop}>
        Stop Sharing
      </Button>
    </section>
  );
}
