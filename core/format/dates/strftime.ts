import { monthNames, secondsPerDay, weekdayNames } from './clock';

/** A moment as one time zone shows it. */
export interface ZonedTime {
  time: number;
  /** See `wallClock`. */
  wall: Date;
  zone: string;
}

const millisecondsPerDay = secondsPerDay * 1000;

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / millisecondsPerDay);
}

function daysSinceMonday(date: Date): number {
  return (date.getUTCDay() + 6) % 7;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOfWeek(date: Date): Date {
  return new Date(date.getTime() + (3 - daysSinceMonday(date)) * millisecondsPerDay);
}

const numbers: Record<string, [value: (wall: Date) => number, width: number, padding?: ' ']> = {
  C: [(wall) => Math.floor(wall.getUTCFullYear() / 100), 2],
  d: [(wall) => wall.getUTCDate(), 2],
  e: [(wall) => wall.getUTCDate(), 2, ' '],
  G: [(wall) => thursdayOfWeek(wall).getUTCFullYear(), 1],
  g: [(wall) => thursdayOfWeek(wall).getUTCFullYear() % 100, 2],
  H: [(wall) => wall.getUTCHours(), 2],
  I: [(wall) => wall.getUTCHours() % 12 || 12, 2],
  j: [(wall) => dayOfYear(wall) + 1, 3],
  k: [(wall) => wall.getUTCHours(), 2, ' '],
  l: [(wall) => wall.getUTCHours() % 12 || 12, 2, ' '],
  M: [(wall) => wall.getUTCMinutes(), 2],
  m: [(wall) => wall.getUTCMonth() + 1, 2],
  S: [(wall) => wall.getUTCSeconds(), 2],
  U: [(wall) => Math.floor((dayOfYear(wall) + 7 - wall.getUTCDay()) / 7), 2],
  u: [(wall) => daysSinceMonday(wall) + 1, 1],
  V: [(wall) => Math.floor(dayOfYear(thursdayOfWeek(wall)) / 7) + 1, 2],
  W: [(wall) => Math.floor((dayOfYear(wall) + 7 - daysSinceMonday(wall)) / 7), 2],
  w: [(wall) => wall.getUTCDay(), 1],
  Y: [(wall) => wall.getUTCFullYear(), 1],
  y: [(wall) => wall.getUTCFullYear() % 100, 2],
};

const words: Record<string, (moment: ZonedTime) => string> = {
  A: ({ wall }) => weekdayNames[wall.getUTCDay()],
  a: ({ wall }) => weekdayNames[wall.getUTCDay()].slice(0, 3),
  B: ({ wall }) => monthNames[wall.getUTCMonth()],
  b: ({ wall }) => monthNames[wall.getUTCMonth()].slice(0, 3),
  P: ({ wall }) => (wall.getUTCHours() < 12 ? 'am' : 'pm'),
  p: ({ wall }) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
  s: ({ time }) => String(time),
  z: ({ zone }) => zone,
  // Commits record no name for their zone.
  Z: () => '',
  n: () => '\n',
  t: () => '\t',
  '%': () => '%',
};

const composites: Record<string, string> = {
  c: '%a %b %e %T %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  R: '%H:%M',
  r: '%I:%M:%S %p',
  T: '%H:%M:%S',
  X: '%T',
  x: '%D',
};

const paddings: Record<string, string> = { '-': '', _: ' ', '0': '0' };

type Piece = (moment: ZonedTime) => string;

function compileConversion(conversion: string): Piece {
  const letter = conversion[conversion.length - 1];
  if (letter in composites) return compileStrftime(composites[letter]);
  if (!(letter in numbers)) return words[letter] ?? (() => conversion);
  const [value, width, usualPadding = '0'] = numbers[letter];
  const padding = paddings[conversion[1]] ?? usualPadding;
  return ({ wall }) => String(value(wall)).padStart(width, padding);
}

/** POSIX `strftime` in the C locale, with the `-`, `_` and `0` padding flags. */
export function compileStrftime(pattern: string): Piece {
  const pieces = pattern
    .split(/(%[-_0]?.)/)
    .map((part, position) => (position % 2 === 1 ? compileConversion(part) : () => part));
  return (moment) => pieces.reduce((text, piece) => text + piece(moment), '');
}
