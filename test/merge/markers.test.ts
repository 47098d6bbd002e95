import { expect, test } from 'vitest';
import { hasMarkers, parseMarkers, type MarkedPart } from '../../core/merge/markers';
import { mapThree } from '../../core/merge/sides';
import { conflictStyles, mergeText } from '../../core/merge/text';
import { seeds } from '../support/worktree';
import { randomTexts } from './scenarios';

test.each(conflictStyles)('reads back what was written in the %s style', (style) => {
  const labels = { base: 'then', ours: 'main', theirs: 'topic one' };
  for (const seed of seeds(200)) {
    const texts = mapThree(randomTexts(seed), (text) => Buffer.from(`${text}\n`));
    const options = { style, labels, markerSize: 5 + (seed % 5) };
    const { content, conflicts } = mergeText(texts, options);
    const { parts, brokenAt } = parseMarkers(content.toString(), options.markerSize);
    const found = parts.filter((part) => typeof part !== 'string');
    expect([brokenAt, found.length]).toEqual([null, conflicts]);
    for (const conflict of found) {
      expect(conflict.labels).toEqual({ ...labels, base: style === 'merge' ? undefined : 'then' });
    }
    for (const favor of ['ours', 'theirs'] as const) {
      const take = (part: MarkedPart) => (typeof part === 'string' ? part : part[favor].join(''));
      expect(parts.map(take).join('')).toBe(mergeText(texts, { style, favor }).content.toString());
    }
  }
});

test('conflicts nest, and know their lines', () => {
  const text = 'a\n<<<<<<< x\n1\n=======\n<<<<<<< y\n2\n=======\n>>>>>>> z\n>>>>>>> w\nb';
  const inner = { start: 4, end: 8, ours: ['2\n'], base: null, theirs: [] };
  expect(parseMarkers(text)).toMatchObject({
    parts: ['a\n', { start: 1, end: 9, ours: ['1\n'], theirs: [inner] }, 'b'],
    brokenAt: null,
  });
});

test.each([
  'a\n<<<<<<< x\nb\n',
  'a\n<<<<<<< x\nb\n>>>>>>> y\n',
  'a\n<<<<<<< x\n=======\n||||||| z\n>>>>>>> y\n',
  `a\n${'<<<<<<< x\n'.repeat(500)}`,
])('a broken conflict stays text (%#)', (text) => {
  expect(parseMarkers(text)).toEqual({ parts: [text], brokenAt: 1 });
  expect(hasMarkers(text)).toBe(true);
});

test('headings, quotations and longer rows are not markers', () => {
  expect(hasMarkers('Heading\n=======\n>>>>>>> quoted\n<<<<<<<< eight\n<<<<<<<\n')).toBe(false);
});
