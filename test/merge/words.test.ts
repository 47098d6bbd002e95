import { expect, test } from 'vitest';
import { mergeWords } from '../../core/merge/words';
import { seeds } from '../support/worktree';
import { randomTexts } from './scenarios';

function merge(base: string, ours: string, theirs: string) {
  const merged = mergeWords({ base, ours, theirs });
  expect(mergeWords({ base, ours: theirs, theirs: ours })).toBe(merged);
  return merged;
}

test.each([
  [
    'far words of a line',
    'int open(path, mode)\n',
    'long open(path, mode)\n',
    'int open(path, flags)\n',
    'long open(path, flags)\n',
  ],
  [
    'neighbouring lines',
    'a = 1\r\nb = 2\r\n',
    'a = 10\r\nb = 2\r\n',
    'a = 1\r\nb = 20\r\n',
    'a = 10\r\nb = 20\r\n',
  ],
  [
    'a new line after an edited one',
    'let a = 1\n',
    'const a = 1\n',
    'let a = 1\nrun()\n',
    'const a = 1\nrun()\n',
  ],
  ['other scripts', 'один два три', 'раз два три', 'один два четыре', 'раз два четыре'],
  ['sides that agree', 'a\n', 'b\n', 'b\n', 'b\n'],
])('settles %s', (_, base, ours, theirs, merged) => {
  expect(merge(base, ours, theirs)).toBe(merged);
});

const wide = 'x'.repeat(30);

test.each([
  ['the same word', 'timeout = 30\n', 'timeout = 45\n', 'timeout = 60\n'],
  ['two insertions in one place', '', 'a\n', 'b\n'],
  ['lines added by both', 'b\n', 'a\nb\n', 'b\nc\n'],
  ['one word added twice', 'a b c d\n', 'a new b c d\n', 'a b c new d\n'],
  ['edits within one phrase', 'f(a, b)\n', 'f(x, b)\n', 'f(a, y)\n'],
  [
    'a new use of a renamed word',
    'x = old(a, b)\n',
    'x = fresh(a, b)\n',
    'x = old(a, b) + old()\n',
  ],
  [
    'a new line that may need the same edit',
    'put(a, b)\n',
    'put(to, a, b)\n',
    'put(a, b)\nput(c)\n',
  ],
  ['an item after a dropped comma', 'one,\n', 'one\n', 'one,\ntwo,\n'],
  ['numbers changed by both', 'v 1 and w 2\n', 'v 3 and w 2\n', 'v 1 and w 4\n'],
  ['a new line beside a repeated edit', 'a b\nc d\n', 'a b on\nc d on\n', 'e f\na b\nc d\n'],
  ['a rewritten line', 'a b c d e\n', 'v w c y z e\n', 'a b c d e\nf\n'],
  ['a line that grows too long', `a ${wide} b\n`, `a${wide} ${wide} b\n`, `a ${wide} b${wide}\n`],
])('leaves %s alone', (_, base, ours, theirs) => {
  expect(merge(base, ours, theirs)).toBeNull();
});

test('whatever it settles has the edits of both sides, and nothing else', () => {
  let settled = 0;
  for (const seed of seeds(1500)) {
    const { base, ours, theirs } = randomTexts(seed);
    const merged = merge(base, ours, theirs);
    if (merged === null || ours === theirs) continue;
    settled++;
    const sorted = (text: string) => [...text].sort().join('');
    expect(sorted(merged + base)).toBe(sorted(ours + theirs));
  }
  expect(settled).toBeGreaterThan(50);
});
