import { toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { zoneOffsetMinutes, type Person } from '../person';
import { counted } from '../text/plural';
import { formatZone, wallClock, type Clock } from './clock';
import { compileStrftime, type ZonedTime } from './strftime';

export type DateFormatter = (when: Pick<Person, 'time' | 'zone'>) => ByteString;

type Layout = (moment: ZonedTime, clock: Clock) => ByteString;

function describeAge(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  const hours = Math.round(minutes / 60);
  const days = Math.round(hours / 24);
  if (seconds < 90) return counted(seconds, 'second');
  if (minutes < 90) return counted(minutes, 'minute');
  if (hours < 36) return counted(hours, 'hour');
  if (days < 14) return counted(days, 'day');
  if (days < 70) return counted(Math.round(days / 7), 'week');
  if (days < 365) return counted(Math.round(days / 30), 'month');
  if (days >= 5 * 365) return counted(Math.round((days + 0.5) / 365), 'year');
  const months = Math.round((days * 12) / 365);
  const years = counted(Math.floor(months / 12), 'year');
  return months % 12 === 0 ? years : `${years}, ${counted(months % 12, 'month')}`;
}

const relative: Layout = ({ time }, { now }) =>
  time > now ? 'in the future' : `${describeAge(now - time)} ago`;

const [otherYear, thisYear, lastDays] = ['%b %-d %Y', '%a %b %-d %R', '%a %R'].map(compileStrftime);

const human: Layout = (moment, clock) => {
  const { wall, zone } = moment;
  const offset = clock.offsetAt(clock.now);
  const today = wallClock(clock.now, offset);
  if (wall.getUTCFullYear() !== today.getUTCFullYear()) return otherYear(moment);
  const daysAgo = today.getUTCDate() - wall.getUTCDate();
  if (wall.getUTCMonth() !== today.getUTCMonth() || daysAgo < 0 || daysAgo > 4) {
    return thisYear(moment);
  }
  if (daysAgo === 0) return relative(moment, clock);
  return lastDays(moment) + (zone === formatZone(offset) ? '' : ` ${zone}`);
};

const isoWithoutZone = compileStrftime('%FT%T');
const isoStrict: Layout = (moment) =>
  isoWithoutZone(moment) + (moment.zone === '+0000' ? 'Z' : moment.zone.replace(/..$/, ':$&'));

const layouts = new Map<string, Layout>([
  ['default', compileStrftime('%a %b %-d %T %Y %z')],
  ['default-local', compileStrftime('%a %b %-d %T %Y')],
  ['iso', compileStrftime('%F %T %z')],
  ['iso-strict', isoStrict],
  ['rfc', compileStrftime('%a, %-d %b %Y %T %z')],
  ['short', compileStrftime('%F')],
  ['raw', compileStrftime('%s %z')],
  ['unix', compileStrftime('%s')],
  ['relative', relative],
  ['human', human],
]);

function parseStyle(style: ByteString): { layout: Layout; isLocal: boolean } {
  const custom = /^format(-local)?:(.*)$/s.exec(style);
  if (custom) return { layout: compileStrftime(custom[2]), isLocal: custom[1] !== undefined };
  const name = style
    .replace(/^auto:.*|^(?=local$)/, (auto) => (auto ? 'default' : 'default-'))
    .replace(/^iso8601/, 'iso')
    .replace(/^rfc2822/, 'rfc');
  const layout = layouts.get(name) ?? layouts.get(name.replace(/-local$/, ''));
  if (layout) return { layout, isLocal: name.endsWith('-local') };
  const known = `${[...layouts.keys()].join(', ')} or format:<pattern>`;
  throw new PlaitError('bad-argument', `'${toDisplayText(style)}' is no date style. Use ${known}.`);
}

/** `style` is a value of `--date`. A person with no readable date gets an empty string. */
export function dateFormatter(style: ByteString, clock: Clock): DateFormatter {
  const { layout, isLocal } = parseStyle(style);
  return ({ time, zone }) => {
    if (time === null) return '';
    const offset = zoneOffsetMinutes(zone);
    if (Number.isNaN(wallClock(time, offset).getTime())) {
      return layout({ time: 0, wall: new Date(0), zone: '+0000' }, clock);
    }
    const shownOffset = isLocal ? clock.offsetAt(time) : offset;
    const shownZone = isLocal ? formatZone(shownOffset) : normalizeZone(zone);
    return layout({ time, wall: wallClock(time, shownOffset), zone: shownZone }, clock);
  };
}

/** Odd zones such as `+051800` are shown as recorded, short ones padded. */
function normalizeZone(zone: string): string {
  const value = Number(zone);
  return (value < 0 ? '-' : '+') + String(Math.abs(value)).padStart(4, '0');
}
