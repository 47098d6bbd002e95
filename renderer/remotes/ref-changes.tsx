import { Check, CircleAlert, Minus, Plus, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { PushedChange, RefChange } from '../../core/service/contract/remotes';
import {
  displayLine,
  displayName,
  displayRefName,
  plainOutput,
} from '../../core/service/model/text';
import { call } from '../api/client';
import { More } from '../branches/parts';
import { countOf, shortId } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import './remotes.css';

type Change = RefChange & Pick<PushedChange, 'lost'>;
type Look = [icon: LucideIcon, tone: string, done: string, planned?: string];

const mostRefsListed = 300;

/** Those that need attention come first. */
const looks: Record<RefChange['status'], Look> = {
  rejected: [CircleAlert, 'danger', 'rejected', 'would be rejected'],
  forced: [TriangleAlert, 'warning', 'overwritten', 'will be overwritten'],
  deleted: [Minus, 'warning', 'deleted', 'will be deleted'],
  'tag-update': [TriangleAlert, 'warning', 'replaced'],
  pruned: [Minus, 'warning', 'gone from the remote'],
  'fast-forward': [Check, 'success', 'updated', 'will be updated'],
  new: [Plus, 'success', 'new', 'will be created'],
  fetched: [Check, 'success', 'in FETCH_HEAD'],
  'up-to-date': [Check, 'quiet', 'up to date'],
};
const ranks = Object.keys(looks);

export function RefChanges({ changes, isPlan }: { changes: Change[]; isPlan?: boolean }) {
  const sorted = [...changes].sort((a, b) => ranks.indexOf(a.status) - ranks.indexOf(b.status));
  return (
    <ul className="remote-changes selectable" aria-label="Refs" tabIndex={0}>
      {sorted.slice(0, mostRefsListed).map((change, nth) => (
        <ChangeRow key={nth} change={change} isPlan={isPlan} />
      ))}
      <More count={changes.length - mostRefsListed} />
    </ul>
  );
}

function ChangeRow({ change, isPlan }: { change: Change; isPlan?: boolean }) {
  const { name, from, to, status, explanation, lost } = change;
  const [Icon, tone, done, planned = done] = looks[status];
  const ids = status === 'rejected' ? [] : [...new Set([from, to])].flatMap((id) => id ?? []);
  return (
    <li data-tone={tone}>
      <Icon size={14} aria-hidden />
      <span className="truncate" title={displayName(name)}>
        {name.startsWith('refs/tags/') && <span className="muted">tag </span>}
        <strong>{displayRefName(name)}</strong>
      </span>
      <span className="remote-status">{isPlan ? planned : done}</span>
      <span className="mono muted">{ids.map(shortId).join(' → ')}</span>
      {explanation && <p>{displayLine(explanation)}</p>}
      {lost === null && <p>What it holds was never fetched, so there is no copy here.</p>}
      {!!lost?.commitCount && (
        <div>
          It loses {countOf(lost.commitCount, 'commit')}:
          {lost.commits.map(({ id, subject }) => (
            <p key={id} className="truncate">
              <span className="mono">{shortId(id)}</span> {displayLine(subject)}
            </p>
          ))}
          {lost.commitCount > lost.commits.length && <p>and older ones</p>}
        </div>
      )}
    </li>
  );
}

/** What servers and hooks printed. Hosts put the link to a new pull request there. */
export function Output({ text }: { text: string }) {
  const plain = plainOutput(text).replace(/^\s*\n/, '');
  if (plain === '') return null;
  const open = (url: string) => void call('app.openLink', { url }).catch(reportFailure);
  return (
    <section className="forecast-commits">
      <h3>Messages</h3>
      <pre className="remote-output mono selectable" role="log" aria-label="Messages" tabIndex={0}>
        {plain.split(/(https?:\/\/[^\s<>"']*[^\s<>"'.,)])/).map((part, nth) =>
          nth % 2 === 0 ? (
            part
          ) : (
            <button key={nth} type="button" role="link" onClick={() => open(part)}>
              {part}
            </button>
          ),
        )}
      </pre>
    </section>
  );
}
