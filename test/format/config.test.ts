import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../core/format/config/config';
import { ConfigDocument } from '../../core/format/config/config-edit';
import { parseConfigBoolean, parseConfigInteger } from '../../core/format/config/config-value';
import { failureOf } from '../store/support';
import { tempFolder, TestRepository } from '../support/git';
import { sweep } from '../support/thorough';

const git = new TestRepository(tempFolder());
const file = join(git.path, 'config');

function gitConfig(text: string, ...args: string[]) {
  writeFileSync(file, text, 'latin1');
  return git.run(['config', '-f', file, ...args]);
}

function expectParsedAsGit(text: string) {
  const { status, stdout } = gitConfig(text, '-lz');
  if (status !== 0) {
    expect(failureOf(() => parseConfig(text, 'f')).code).toBe('bad-config');
    return;
  }
  const lines = parseConfig(text, 'f').map(({ key, value }) =>
    value === null ? key : `${key}\n${value}`,
  );
  // Git before 2.45 turns each inner tab into a space.
  const spaced = (listing: string) => listing.replace(/[\t\r]/g, ' ');
  expect(spaced(lines.map((line) => `${line}\0`).join(''))).toBe(spaced(stdout));
}

describe('parsing', () => {
  test.each([
    ['a BOM', '\xef\xbb\xbf[a]\nb = 1\n'],
    ['CRLF', '[a]\r\n\tb = 1\r\n\tflag\r\n\tc = x\\\r\ny\r\n'],
    ['continuations', '[a]\nb = one \\\n  two\\\n\nc = "x\\\ny"\nd = end\\'],
    ['valueless and empty keys', '[a]\nflag\nempty =\nlast'],
    ['quotes and comments', '[a]\nb = " x # y " z ; note\nc = ""  \nd = "a"#b\n'],
    ['subsections', '[A "Mixed \\"q\\" \\\\ \\z.dot"] B = 1\n[Old.Style]\nc=2\n[e ""]\nf=3\n'],
    ['bytes that are not UTF-8', '[a "\xff"]\nb = \xa0\xe9\x85\n'],
    ['an open quote', '[a]\nb = "x\n'],
    ['an unknown escape', '[a]\nb = c:\\dir\n'],
    ['an open header', '[a\nb = 1\n'],
  ])('%s', (_, text) => expectParsedAsGit(text));

  test('random text is accepted or refused as Git does', () => {
    const pieces = [
      '[a]',
      '[B "c"]',
      'k',
      'k=',
      '\nx = ',
      '\n',
      '\r\n',
      ' ',
      '\t',
      '"',
      '\\',
      '\\n',
      '#',
      ';',
      'v',
      '1',
      '=',
      '\\\n',
    ];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 10, size: 'max' });
    fc.assert(
      fc.property(text, (parts) => expectParsedAsGit(`[s]\nv=${parts.join('')}`)),
      { numRuns: sweep(100, 200) },
    );
  });

  test('an error names the file and the line', () => {
    const { message } = failureOf(() => parseConfig('[a]\nb = 1\nc = "open\nd = 2\n', '/x/config'));
    expect(message).toContain('line 3 in /x/config');
  });

  test.each(['1', '-0', '010', '0x1F', '2k', '3M', '-1g', '08', '1kb', '', 'Yes', 'off', 'maybe'])(
    'the value "%s" as a number and as a boolean',
    (value) => {
      const asGit = (type) => gitConfig(`[a]\nb=${value}`, type, 'a.b').stdout.trim() || 'null';
      expect(String(parseConfigInteger(value))).toBe(asGit('--int'));
      expect(String(parseConfigBoolean(value))).toBe(asGit('--bool'));
    },
  );
});

describe('editing', () => {
  const edits: [string[], (document: ConfigDocument) => unknown][] = [
    [['a.k', 'new'], (it) => it.set('a.k', 'new')],
    [['A.Other', ' x;"y"\t\\'], (it) => it.set('A.Other', ' x;"y"\t\\')],
    [['b.S "q".k', 'v'], (it) => it.set('b.S "q".k', 'v')],
    [['--add', 'a.k', 'more'], (it) => it.add('a.k', 'more')],
    [['--add', 'b.s.k', 'more'], (it) => it.add('b.s.k', 'more')],
    [['--replace-all', 'a.k', 'one'], (it) => it.set('a.k', 'one', { all: true })],
    [['a.k', 'x', '^2$'], (it) => it.set('a.k', 'x', { matches: (value) => value === '2' })],
    [['--unset', 'a.k'], (it) => it.unset('a.k')],
    [['--unset-all', 'a.k'], (it) => it.unset('a.k', { all: true })],
    [['--unset-all', 'b.s.k'], (it) => it.unset('b.s.k', { all: true })],
    [['--rename-section', 'b.s', 'c.T'], (it) => it.renameSection('b.s', 'c.T')],
    [['--remove-section', 'a'], (it) => it.removeSection('a')],
  ];
  const lines = [
    '[a]\n',
    '[b "s"]\n',
    '  [a]\n',
    '\tk = 1\n',
    'k=2 ; why\n',
    '  j = x\\\n y\n',
    '# note\n',
    '\n',
  ];

  test('random edits leave the same bytes as Git', () => {
    const body = fc.array(fc.constantFrom(...lines), { maxLength: 8 });
    const check = (parts, [args, edit]) => {
      const text = `[a]\n${parts.join('')}`;
      const { stderr } = gitConfig(text, ...args);
      const document = new ConfigDocument(text, 'f');
      if (stderr.includes('multiple values')) failureOf(() => edit(document));
      else edit(document);
      expect(document.text).toBe(readFileSync(file, 'latin1'));
    };
    fc.assert(fc.property(body, fc.constantFrom(...edits), check), { numRuns: sweep(120, 300) });
  });

  test.each([
    '\xef\xbb\xbf[a]\r\n\tk = 1\r\n[z]\r\n\tk = 2\r\n',
    '[z] y = 0\n[a] k = 1\n[b "s"] k = 2',
    '[a] # about a\n[z]\ny = 1 # no newline',
    '[a]\nj = trailing\\',
  ])('an odd layout keeps its other values: %j', (text) => {
    const others = (content) =>
      parseConfig(content, 'f')
        .filter(({ key }) => /^z|\.j$/.test(key))
        .map(({ value }) => value);
    for (const [args, edit] of edits.slice(0, -1)) {
      const document = new ConfigDocument(text, 'f');
      edit(document);
      expect(others(document.text), args.join(' ')).toEqual(others(text));
      expect(gitConfig(document.text, '-l').status).toBe(0);
    }
  });

  test('any value and subsection reads back as it was set', () => {
    const bytes = fc.string({ unit: fc.constantFrom(...' \t\r\n"\\#;=[].a\b\xff') });
    const check = (subsection, value) => {
      const key = `s.${subsection.replaceAll('\n', '')}.k`;
      const document = new ConfigDocument('', 'f');
      document.set(key, value);
      expect(parseConfig(document.text, 'f')).toMatchObject([{ key, value }]);
    };
    fc.assert(fc.property(bytes, bytes, check), { numRuns: 500 });
  });

  test('a key cannot smuggle in another line', () => {
    const document = new ConfigDocument('[a]\nk=1\n', 'f');
    expect(failureOf(() => document.set('a.x\n[core]\n.pager', 'v')).code).toBe('invalid-name');
    expect(failureOf(() => document.renameSection('a', 'b]\n[c')).code).toBe('invalid-name');
    expect(document.text).toBe('[a]\nk=1\n');
  });
});
