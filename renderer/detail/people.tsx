import type { PersonDetail } from '../../core/service/contract/detail';
import { displayLine } from '../../core/service/model/text';
import { Avatar } from '../ui/avatar';
import { formatDateTime } from '../ui/format';

/** One line for one person. `did` says what they did, unless they are the author. */
export function PersonLine({ person, did }: { person: PersonDetail; did?: string }) {
  const [name, email] = [displayLine(person.name), displayLine(person.email)];
  const date = person.time === null ? 'No date' : formatDateTime(person.time);
  const [day, hour] = date.split(/(?=, \d\d:)/);
  return (
    <div className={`person-line ${did ? 'is-secondary' : ''}`}>
      <Avatar name={name} size={18} />
      <span className="person-words" title={email ? `${name} <${email}>` : name}>
        <span className="truncate">
          {did && <span className="muted">{did} by </span>}
          <span className="person-name">{name}</span>
        </span>{' '}
        {!did && <span className="muted">{email}</span>}
      </span>
      <span className="muted person-date" title={timeWhereTheyWere(person)}>
        {day}
        <span className="person-time">{hour}</span>
      </span>
    </div>
  );
}

function timeWhereTheyWere({ time, zone, zoneMinutes }: PersonDetail): string | undefined {
  const date = new Date(((time ?? NaN) + zoneMinutes * 60) * 1000);
  if (Number.isNaN(date.getTime())) return undefined;
  return `Their local time: ${date.toISOString().replace('T', ' ').replace(/\..*/, '')} ${zone}`;
}
