import fc from 'fast-check';
import { expect, it } from 'vitest';
import { linkMessage, messageBlocks } from '../../core/service/model/message';

it.each([
  ['See https://example.com/a.', 'https://example.com/a'],
  ['(http://example.com/a)', 'http://example.com/a'],
  ['<https://example.com/A_(b)>', 'https://example.com/A_(b)'],
  ['https://example.com/abcdef0', 'https://example.com/abcdef0'],
  ['javascript:alert(1) file:///etc', undefined],
])('finds the address in %s', (text, url) => {
  expect(linkMessage(text, { abcdef0: 'id' }).find((part) => part.url ?? part.commit)?.url).toBe(
    url,
  );
});

it('links only the ids that resolve, and sets code apart', () => {
  expect(linkMessage('abcdef0 `x()` defaced', { abcdef0: 'id' })).toEqual([
    { text: 'abcdef0', commit: 'id' },
    { text: ' ' },
    { text: '`x()`', isCode: true },
    { text: ' defaced' },
  ]);
});

it('loses no text to links or wrapping', () => {
  const word = fc.constantFrom(
    'abcdef0',
    'http://a.b/c',
    ').',
    '`',
    ' ',
    '\n',
    '- ',
    'x'.repeat(50),
  );
  const ink = (text: string) => text.replace(/\s/g, '');
  const joined = (parts: { text: string }[]) => parts.map(({ text }) => text).join('');
  fc.assert(
    fc.property(fc.string({ unit: word }), (text) => {
      expect(joined(linkMessage(text, { abcdef0: 'id' }))).toBe(text);
      expect(ink(joined(messageBlocks(text)))).toBe(ink(text));
    }),
  );
});

it('joins wrapped prose, and keeps lists, code, merge logs and trailers as they are', () => {
  const long = 'word '.repeat(13).trim();
  const kept = [
    `- ${long}\n- two`,
    `    ${long}\n    two`,
    `* topic:\n  ${long}\n  two`,
    `Acked-by: ${long}\nFixes: two`,
  ];
  expect(messageBlocks([`${long}\nend`, ...kept].join('\n\n'))).toEqual([
    { kind: 'prose', text: `${long} end` },
    ...['prose', 'verbatim', 'prose', 'trailers'].map((kind, nth) => ({ kind, text: kept[nth] })),
  ]);
});
