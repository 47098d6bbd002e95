import { expect, test } from 'vitest';
import { toByteString } from '../../core/format/bytes';
import { patternMatcher } from '../../core/format/patterns/pattern';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';

const lines =
  String.raw`a b ab aab abab a+b a|b (a) a{2} *a ^a a$ a.b a\b ] - A 7 a_b a-b ba? aaa`.split(' ');
const pieces =
  String.raw`a a b . * + ? | ( ) \( \) \| \+ \? {2} \{1,2\} {,1} ^ $ [ab] [^a] []-] [a-c] [\] [[:upper:][:digit:]] \. \< \> \w \W \1 [`.split(
    ' ',
  );

test.each(['basic', 'extended', 'fixed'] as const)(
  '%s patterns match what Git matches',
  (syntax) => {
    const repository = TestRepository.init();
    repository.commit('lines', { file: lines.join('\n') });
    const random = seededRandom(1);
    const chosen = [
      String.raw`\(ab\)\1`,
      String.raw`(ab)\1`,
      '^(a|b)+$',
      String.raw`^\(a\|b\)*$`,
      'a+?b',
    ];
    const generated = Array.from({ length: 100 }, () =>
      Array.from({ length: 1 + random.below(4) }, () => random.pick(pieces)).join(''),
    );
    // POSIX leaves a repeated repetition undefined.
    const defined = generated.filter((pattern) => !/[*+?}](\*|\\\{)/.test(pattern));
    for (const pattern of [...chosen, ...defined]) {
      const flag = { basic: '-G', extended: '-E', fixed: '-F' }[syntax];
      const { status, stdout } = repository.run(['grep', '-h', flag, '-e', pattern]);
      const matching = () => lines.filter(patternMatcher(pattern, { syntax, byLine: true }));
      if (status === 128) expect.soft(matching, pattern).toThrow('is not valid');
      else expect.soft(matching(), pattern).toEqual(stdout.split('\n').slice(0, -1));
    }
  },
);

test('matches whole characters, or bytes for a pattern that is not UTF-8', () => {
  const matches = patternMatcher(toByteString('^É.[[:alpha:]]$'), {
    syntax: 'basic',
    ignoreCase: true,
  });
  expect(matches(toByteString('é日ß'))).toBe(true);
  expect(patternMatcher('caf\xe9', { syntax: 'basic' })('un caf\xe9')).toBe(true);
});

test('keeps to one line only when asked', () => {
  expect(patternMatcher('^b$', { syntax: 'basic', byLine: true })('a\nb\nc')).toBe(true);
  expect(patternMatcher('a.b', { syntax: 'basic', byLine: true })('a\nb')).toBe(false);
  expect(patternMatcher('^b', { syntax: 'basic' })('a\nb')).toBe(false);
  expect(patternMatcher('a.b', { syntax: 'basic' })('a\nb')).toBe(true);
});
