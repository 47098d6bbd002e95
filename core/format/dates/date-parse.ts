import { toDisplayText, trimBytes, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { formatZone, secondsPerDay, wallClock, type Clock } from './clock';
import { readDateWords, type DateFields } from './date-words';

interface Moment {
  time: number;
  zone: string;
}

function readTimestamp(text: string, clock: Clock): Moment | null {
  const match = /^(?:@(\d{1,12})|(\d{9,12}))(?: +([+-]\d\d[0-5]\d))?$/.exec(text);
  if (!match) return null;
  const time = Number(match[1] ?? match[2]);
  return { time, zone: match[3]?.replace('-0000', '+0000') ?? formatZone(clock.offsetAt(time)) };
}

function isPossible({ year = 2000, month = 1, day = 1, time = [0, 0, 0] }: DateFields): boolean {
  const [hours, minutes, seconds] = time;
  const isDay = year >= 1900 && new Date(Date.UTC(year, month - 1, day)).getUTCDate() === day;
  return isDay && month >= 1 && month <= 12 && hours <= 24 && minutes < 60 && seconds <= 60;
}

/** The wall-clock reading that the fields describe, given the one it is now. */
function applyFields(fields: DateFields, now: Date): Date {
  const { month = now.getUTCMonth() + 1, day = now.getUTCDate(), weekdaysAgo } = fields;
  const year = fields.year ?? now.getUTCFullYear() - (month > now.getUTCMonth() + 1 ? 1 : 0);
  const wall = new Date(now);
  wall.setUTCFullYear(year, month - 1 - (fields.monthsAgo ?? 0), day);
  // Beside a day of the month, a weekday is only decoration.
  if (weekdaysAgo && fields.day === undefined) {
    const daysBack = (wall.getUTCDay() - weekdaysAgo.weekday + 7) % 7 || 7;
    wall.setUTCDate(wall.getUTCDate() - daysBack - 7 * (weekdaysAgo.count - 1));
  }
  return wall;
}

function resolveFields(fields: DateFields, clock: Clock): Moment {
  const offsetAt = (time: number) => fields.offset ?? clock.offsetAt(time);
  const timeOf = (wall: Date) => {
    const reading = wall.getTime() / 1000;
    return Number.isNaN(reading) ? NaN : reading - offsetAt(reading - offsetAt(reading) * 60) * 60;
  };
  const now = wallClock(clock.now, offsetAt(clock.now));
  const day = applyFields(fields, now);
  // An hour repeats when summer time ends, so the present is not found from its own reading.
  const start = day.getTime() === now.getTime() ? clock.now : timeOf(day);
  let time = Math.max(start - (fields.secondsAgo ?? 0), -secondsPerDay);
  if (fields.time && !Number.isNaN(time)) {
    const wall = wallClock(time, offsetAt(time));
    const namesNoDay = time === clock.now && fields.secondsAgo === undefined && !fields.day;
    wall.setUTCHours(...fields.time);
    if (fields.isLatestSuchTime && namesNoDay && wall > now) wall.setUTCDate(now.getUTCDate() - 1);
    time = timeOf(wall);
  }
  return time >= 0 ? { time, zone: formatZone(offsetAt(time)) } : { time: 0, zone: '+0000' };
}

function unreadable(text: ByteString, examples: string): PlaitError {
  const message = `Cannot read '${toDisplayText(text)}' as a date. Write it like ${examples}.`;
  return new PlaitError('bad-argument', message);
}

/** A date with its time, as `GIT_AUTHOR_DATE` and mail headers hold: raw, RFC 2822 or ISO 8601. */
export function parseExactDate(text: ByteString, clock: Clock): Moment {
  const timestamp = readTimestamp(trimBytes(text), clock);
  if (timestamp) return timestamp;
  const fields = readDateWords(trimBytes(text));
  const isComplete =
    fields?.year && fields.year >= 1970 && fields.month && fields.day && fields.time;
  if (isComplete && isPossible(fields)) return resolveFields(fields, clock);
  throw unreadable(text, "'2005-04-07 22:13:13 +0200'");
}

/**
 * Also reads "yesterday", "2 weeks ago" and "last Friday at noon". As in Git, what is left out, even
 * the time of day, is taken from now. Unlike in Git, a word that means nothing is an error.
 */
export function parseHumanDate(text: ByteString, clock: Clock): Moment {
  const words = trimBytes(text).toLowerCase();
  const timestamp = readTimestamp(words === 'never' ? '@0 +0000' : words, clock);
  if (timestamp) return timestamp;
  const fields = readDateWords(words === 'today' ? 'midnight' : words);
  if (fields && isPossible(fields)) return resolveFields(fields, clock);
  throw unreadable(text, "'2005-04-07', 'yesterday' or '2 weeks ago'");
}
