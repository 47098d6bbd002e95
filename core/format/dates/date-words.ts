import { monthNames, secondsPerDay, weekdayNames } from './clock';

/** What the words of a date say. Whatever they leave open comes from the present moment. */
export interface DateFields {
  year?: number;
  /** From 1. */
  month?: number;
  day?: number;
  time?: [hours: number, minutes: number, seconds: number];
  /** Minutes ahead of UTC. */
  offset?: number;
  /** "Noon", said in the morning, is yesterday's. */
  isLatestSuchTime?: boolean;
  secondsAgo?: number;
  monthsAgo?: number;
  /** "Last Friday" is `{ weekday: 5, count: 1 }`. */
  weekdaysAgo?: { weekday: number; count: number };
}

const countWords = 'zero one two three four five six seven eight nine ten'.split(' ');
const unitSeconds: Record<string, number> = {
  sec: 1,
  min: 60,
  hou: 3600,
  day: secondsPerDay,
  wee: 7 * secondsPerDay,
};
const namedHours: Record<string, number> = { midnight: 0, noon: 12, tea: 17 };

/** The names that RFC 2822 defines, and the European ones. Others are ambiguous. */
const zoneHours: Record<string, number> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};

/** Matches each name in full, or shortened to no fewer than three letters. */
function abbreviations(names: string[]): string {
  const spellings = names.flatMap((name) => [...name].map((_, cut) => name.slice(0, cut + 1)));
  return spellings.filter((spelling) => spelling.length >= 3).join('|');
}

function positionOf(names: string[], abbreviation: string): number {
  return names.findIndex((name) => name.toLowerCase().startsWith(abbreviation));
}

function readCount(word = 'last'): number {
  if (/^\d/.test(word)) return Number(word);
  return countWords.includes(word) ? countWords.indexOf(word) : 1;
}

function readYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}

function readTime([hours, minutes = '0', seconds = '0', half]: (string | undefined)[]): DateFields {
  const isHalfDay = half !== undefined && Number(hours) <= 12;
  const hour = isHalfDay ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
  return { time: [hour, Number(minutes), Number(seconds)] };
}

function readCalendarDate([year, month, day]: string[]): DateFields {
  return { year: Number(year), month: Number(month), day: Number(day) };
}

/** Dots put the day first, other separators the month, unless that cannot be. */
function readLocalDate([first, separator, second, year]: string[]): DateFields {
  const isDayFirst = separator === '.' ? Number(second) <= 12 : Number(first) > 12;
  const [day, month] = (isDayFirst ? [first, second] : [second, first]).map(Number);
  return { year: readYear(year), month, day };
}

function readAgo([count, unit]: string[], known: DateFields): DateFields {
  const seconds = unitSeconds[unit.slice(0, 3)];
  if (seconds) return { secondsAgo: (known.secondsAgo ?? 0) + readCount(count) * seconds };
  return { monthsAgo: (known.monthsAgo ?? 0) + readCount(count) * (unit === 'year' ? 12 : 1) };
}

type Reader = (groups: string[], known: DateFields) => DateFields;

const count = `(\\d{1,9}|last|an?|${countWords.join('|')})[ ._]*`;
const wordEnd = '(?![a-z])';
const weekday = `(${abbreviations(weekdayNames)})`;

const readWeekdaysAgo: Reader = ([times, name]) => ({
  weekdaysAgo: { weekday: positionOf(weekdayNames, name), count: readCount(times) },
});

/** The first rule that matches at a position applies. */
const rules: [pattern: string, read: Reader][] = [
  ['(\\d{4})[-./](\\d\\d?)[-./](\\d\\d?)(?:t(?=\\d)|(?!\\d))', readCalendarDate],
  ['(\\d{4})(\\d\\d)(\\d\\d)(?:t(?=\\d)|(?!\\d))', readCalendarDate],
  ['(\\d\\d?)([-./])(\\d\\d?)\\2(\\d{4}|\\d\\d)(?!\\d)', readLocalDate],
  [`(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:\\.\\d+)?)?(?!\\d)(?: *([ap]m)${wordEnd})?`, readTime],
  [`(\\d\\d?) *([ap]m)${wordEnd}`, ([hours, half]) => readTime([hours, '0', '0', half])],
  ['(?<=\\d{8}[t ])(\\d\\d)(\\d\\d)(\\d\\d)?(?:\\.\\d+)?(?!\\d)', readTime],
  [`${count}(sec(?:ond)?|min(?:ute)?|hour|day|week|month|year)s?${wordEnd}`, readAgo],
  [`${count}${weekday}s?${wordEnd}`, readWeekdaysAgo],
  [`${weekday}${wordEnd}`, ([name], known) => readWeekdaysAgo(['last', name], known)],
  [
    `(last[ ._]+)?(${abbreviations(monthNames)})${wordEnd}`,
    ([last, name]) => ({ month: positionOf(monthNames, name) + 1, ...(last && { day: 1 }) }),
  ],
  [
    '(?<=:\\d\\d(?:\\.\\d+)?|\\d{6}|[ \\t]|gmt|utc)([+-])(\\d\\d)(?::?([0-5]\\d))?(?!\\d)',
    ([sign, hours, minutes = '0']) => ({ offset: +`${sign}1` * (+hours * 60 + +minutes) }),
  ],
  [
    `(${Object.keys(zoneHours).join('|')})(?![a-z+-])`,
    ([name], { offset }) => (offset === undefined ? { offset: zoneHours[name] * 60 } : {}),
  ],
  ['(\\d{4})(?!\\d)', ([year]) => ({ year: Number(year) })],
  [
    '(\\d\\d?)(?:st|nd|rd|th)?(?![\\da-z])',
    ([digits], { day, month }) =>
      day && month ? { year: readYear(digits) } : { day: Number(digits) },
  ],
  [
    `(${Object.keys(namedHours).join('|')})${wordEnd}`,
    ([name]) => ({ time: [namedHours[name], 0, 0], isLatestSuchTime: true }),
  ],
  [`yesterday${wordEnd}`, (_, known) => readAgo(['1', 'day'], known)],
  [`(?:now|today)${wordEnd}`, (_, { secondsAgo = 0 }) => ({ secondsAgo })],
  [`(?:ago|at|and|of|on|gmt|utc)${wordEnd}|[ \\t,._]|(?<=[a-z])-|-(?=[a-z])|\\(.*\\)`, () => ({})],
];

let compiledRules: [RegExp, Reader][] | undefined;

function readWord(text: string, at: number, known: DateFields): [DateFields, number] | null {
  compiledRules ??= rules.map(([pattern, read]) => [new RegExp(pattern, 'iy'), read]);
  for (const [pattern, read] of compiledRules) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) return [read(match.slice(1), known), pattern.lastIndex];
  }
  return null;
}

const statedOnce = ['year', 'month', 'day', 'time'];

/** Null unless every word is understood and none contradicts another. */
export function readDateWords(text: string): DateFields | null {
  const lowerCase = text.toLowerCase();
  const known: DateFields = {};
  for (let at = 0; at < lowerCase.length;) {
    const word = readWord(lowerCase, at, known);
    if (!word || statedOnce.some((field) => field in word[0] && field in known)) return null;
    Object.assign(known, word[0]);
    at = word[1];
  }
  return Object.keys(known).length > 0 ? known : null;
}
