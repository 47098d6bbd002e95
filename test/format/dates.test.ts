import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { clockOf, formatZone } from '../../core/format/dates/clock';
import { dateFormatter } from '../../core/format/dates/date-format';
import { parseExactDate, parseHumanDate } from '../../core/format/dates/date-parse';
import { PlaitError } from '../../core/format/errors';
import { sha1 } from '../../core/format/hash';
import { TestRepository } from '../support/git';

const now = 1_700_000_000;
const utc = { ...clockOf({ TZ: 'UTC' }), now };
let repository: TestRepository;
beforeAll(() => void (repository = TestRepository.init()));

const readable = `yesterday|now|never|noon|midnight|tea|yesterday 23:00|yesterday at 3pm|last friday
last tuesday|2 fridays ago|last week|last month|last year|one day ago|2.weeks|3.days.ago|9 months ago
1 month 2 weeks 3 days 1 hour 1 second ago|90 minutes ago|2020-01-05|2020-07-05 10:00|20200105T100001
2020-01-05T10:00:01+02:00|2020-01-05T10:00:01.019Z|2020-01-05 10:00:01 -0730|Dec 25|Jan 5|5 Jan 2020
January 2020|March|last december|July 5th|12/25/2020|25.12.2020|05.03.2020|05/03/2020|25/12/2020
2020.03.05|2020/03/05|3/5/20|10am|11 pm|12am|10:30|@5 +0100|1234567890|1234567890 +0100|2030-01-01
Thu, 07 Apr 2005 22:13:13 EST|Thu Apr 7 22:13:13 2005 -0700|7 Apr 2005 22:13:13 +0200 (CEST)
1979-02-26 18:30:00|July 5, 2021 3:30 pm|2021-03-04 05:06:07 UTC`.split(/[|\n]/);

describe.each(['UTC', 'America/New_York', 'Asia/Kolkata'])('in %s', (TZ) => {
  const clock = { ...clockOf({ TZ }), now };
  const env = { TZ, GIT_TEST_DATE_NOW: String(now) };

  test('reads dates as Git does', () => {
    const { stdout } = repository.run(['rev-parse', ...readable.map((text) => `--since=${text}`)], {
      env,
    });
    const times = stdout.match(/\d+/g)!.map(Number);
    readable.forEach((text, at) => {
      // Without a time of day, Git applies today's summer time to a date in another season.
      const slack = TZ === 'America/New_York' && !/\d:\d/.test(text) ? [0, 3600] : [0];
      expect.soft(slack, text).toContain(Math.abs(parseHumanDate(text, clock).time - times[at]));
    });
  });

  test('prints dates as Git does', () => {
    const ages = [
      -100, 0, 1, 89, 90, 5369, 5370, 79e3, 81e3, 127e3, 128e3, 4e5, 43e4, 116e4, 117e4,
    ];
    ages.push(
      6e6,
      601e4,
      314e5,
      315e5,
      33e6,
      5e7,
      156e6,
      158e6,
      (5 * 365 + 182) * 86400,
      3e8,
      now - 86400,
      -2e9,
    );
    const zones = ['+0000', '-0730', '+1400', '-0500', '+051800', '+05'];
    const dates = ages.map((age, at) => ({ time: now - age, zone: zones[at % zones.length] }));
    const ids = dates.map(({ time, zone }) => {
      const commit = `tree ${sha1.emptyTree}\nauthor A <a> ${time} ${zone}\ncommitter A <a> 1 +0000\n\n`;
      return repository.gitWithInput(
        commit,
        'hash-object',
        '-wt',
        'commit',
        '--literally',
        '--stdin',
      );
    });
    const styles =
      'default local iso iso8601-local rfc rfc2822-local short raw raw-local unix relative human';
    const conversions = [...'aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyYz%q', '-d', '_m', '0e'];
    for (const style of [
      ...styles.split(' '),
      `format:%${conversions.join(' %')}`,
      'format-local:%F %R',
    ]) {
      const args = ['log', '--no-walk=unsorted', '--format=%ad', `--date=${style}`, ...ids];
      const expected = repository.run(args, { env }).stdout.trimEnd().split('\n');
      expect.soft(dates.map(dateFormatter(style, clock)), style).toEqual(expected);
    }
  });
});

test.each([
  ['today', '2023-11-14T00:00:00Z'],
  ['friday', '2023-11-10T22:13:20Z'],
  ['a week ago', '2023-11-07T22:13:20Z'],
  ['5 min ago', '2023-11-14T22:08:20Z'],
  ['last Friday at noon', '2023-11-10T12:00:00Z'],
  ['20200105', '2020-01-05T22:13:20Z'],
  ['100 years ago', '1970-01-01T00:00:00Z'],
])('reads %s, which older Gits misread', (text, expected) => {
  expect(dateFormatter('iso-strict', utc)(parseHumanDate(text, utc))).toBe(expected);
});

test.each([
  '',
  'ago',
  'soon',
  'yesterdya',
  '3 hrs ago',
  '2021-02-30',
  '2021-13-01',
  '25:00',
  'May June',
])('refuses "%s"', (text) =>
  expect(() => parseHumanDate(text, utc)).toThrow(`Cannot read '${text}' as a date`),
);

test('an exact date needs a day and a time', () => {
  expect(() => parseExactDate('yesterday', utc)).toThrow('Cannot read');
  expect(() => parseExactDate('2020-01-05', utc)).toThrow('Cannot read');
});

test('reads back whatever it prints', () => {
  const styles = fc.constantFrom('default', 'iso', 'iso-strict', 'rfc', 'raw');
  const times = fc.integer({ min: 1e8, max: 4e9 });
  fc.assert(
    fc.property(styles, times, fc.integer({ min: -720, max: 840 }), (style, time, offset) => {
      const moment = { time, zone: formatZone(offset) };
      expect(parseExactDate(dateFormatter(style, utc)(moment), utc)).toEqual(moment);
    }),
  );
});

test('any words give a time or a typed error', () => {
  const clock = { ...clockOf({ TZ: 'Europe/Paris' }), now };
  const word = fc.constantFrom(
    ...'999999999|3|2020|years|fridays|days|noon|may|:|-|+02| '.split('|'),
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 5 }), (words) => {
      try {
        expect(Number.isInteger(parseHumanDate(words.join(''), clock).time)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(PlaitError);
      }
    }),
    { numRuns: 3000 },
  );
});
