import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { outlineOfPair } from '../../core/service/diff/outline';
import { placeOf } from '../../core/service/model/diff-lines';
import { filterFiles, treeRows } from '../../renderer/diff/files/file-tree';
import { DiffDocument } from '../../renderer/diff/model/diff-document';
import { piecesOf } from '../../renderer/diff/model/pieces';
import { RowHeights } from '../../renderer/diff/model/row-heights';
import { RowLayout } from '../../renderer/diff/model/row-layout';
import { syntaxClasses } from '../../renderer/diff/syntax/class-names';
import { loadLanguage } from '../../renderer/diff/syntax/languages';
import { tokenise } from '../../renderer/diff/syntax/tokenise';
import { pickedLines } from '../../renderer/diff/view/extensions';
import { numbered } from '../support/odd-changes';

function textDiff(before: string, after: string) {
  const { runs, hunks } = outlineOfPair(Buffer.from(before), Buffer.from(after), {});
  const body = { kind: 'text', runs, hunks, pages: [], versionIds: ['a', 'b'] };
  return { before: {}, after: {}, counts: null, isImage: false, body };
}

describe('rows', () => {
  it('hold every line once, shown or in a gap, and lead back to it', () => {
    const edits = fc.dictionary(fc.nat(60).map(String), fc.constantFrom('x', 'x\ny', 'line 61'));
    const uncovered = fc.array(fc.record({ top: fc.nat(9), bottom: fc.nat(9) }));
    const options = fc.record({ isSplit: fc.boolean(), headsEveryHunk: fc.boolean() });
    fc.assert(
      fc.property(edits, edits, uncovered, options, (old, edited, uncovered, options) => {
        const [before, after] = [old, edited].map((it) =>
          numbered(60, (nth) => it[nth] ?? `line ${nth}`),
        );
        const { body } = textDiff(before, after);
        const layout = new RowLayout(body, (gap) => uncovered[gap], options);
        const seen: number[] = [];
        for (let at = 0; at < layout.count; at++) {
          const row = layout.rowAt(at);
          const { start, end } = row.gap?.hidden ?? { start: 0, end: 0 };
          const hidden = Array.from({ length: end - start }, (_, nth) => start + nth);
          const lines = row.gap
            ? hidden
            : [...new Set([row.old, row.new])].filter((it) => it !== null);
          expect(lines.map((line) => layout.rowOf(line))).toEqual(lines.map(() => at));
          expect(hidden.every((line) => placeOf(body.runs, line).kind === 'same')).toBe(true);
          seen.push(...lines);
        }
        expect(seen.sort((a, b) => a - b)).toEqual([...Array(body.runs.at(-1).end).keys()]);
      }),
    );
  });

  it('are placed by the heights that were measured', () => {
    const heights = new RowHeights(10, 20, [0], 24);
    expect([heights.set(3, 60), heights.set(3, 60), heights.set(4, 20)]).toEqual([
      true,
      false,
      false,
    ]);
    expect([heights.topOf(3), heights.topOf(4), heights.topOf(10)]).toEqual([64, 124, 244]);
    expect([123, 124, -5, 999].map((y) => heights.rowAt(y))).toEqual([3, 4, 0, 9]);
  });
});

describe('a document', () => {
  const long = textDiff('', numbered(300));
  function documentOf(paths: string[], diffs: object[] = []) {
    const files = paths.map((path) => ({ path, status: 'M' }));
    const document = new DiffDocument({}, { files, diffs, counts: [] });
    document.setView(400, document.style);
    return document;
  }
  const placeInView = (document: DiffDocument) =>
    document.sight().map(({ file, top }) => [document.files[file.index].path, top]);

  it('stays on the same line while files above it load, and when it is replaced', () => {
    const document = documentOf(['a', 'b', 'c']);
    document.setDiff(1, long);
    document.scrollTo(document.topOf(1) + 1234);
    document.setDiff(0, long);
    expect(placeInView(document)).toEqual([['b', -1234]]);
    const next = documentOf(['b', 'c'], [long]);
    next.continueFrom(document);
    expect(placeInView(next)).toEqual([['b', -1234]]);
  });

  it('gives the old and new numbers of the selected changes', () => {
    const document = documentOf(['a'], [textDiff('a\nb\nc\n', 'a\nx\ny\nc\n')]);
    const picked = (first: number, last: number, side: string, lines: string) => {
      document.select({ file: 0, side, lines, anchor: { line: first }, head: { line: last } });
      const found = pickedLines(document);
      return found && [found.removed, found.added];
    };
    expect(picked(2, 0, 'new', 'both')).toEqual([[2], [2]]);
    expect(picked(0, 4, 'new', 'side')).toEqual([[], [2, 3]]);
    expect(picked(0, 0, 'new', 'both')).toBeNull();
  });
});

it('cuts a line into pieces that keep their columns', () => {
  expect(piecesOf('if\u202e x', 10, [10, 12, 0], { word: [{ start: 11, end: 12 }] })).toEqual([
    { at: 10, text: 'i', className: 'syntax-keyword' },
    { at: 11, text: 'f', className: 'syntax-keyword word' },
    { at: 12, text: '‹U+202E›', className: 'control' },
    { at: 13, text: ' x', className: '' },
  ]);
});

it('makes a tree in the order of the diff, and filters by every word', () => {
  const files = ['a.c', 'src/ui/one.ts', 'src/ui/two.ts', 't/x/y', 't/z'].map((path) => ({ path }));
  const rows = (closed: string[]) =>
    treeRows(files, filterFiles(files, ''), (folder) => closed.includes(folder)).map(
      (row) => ' '.repeat(row.depth) + row.name,
    );
  expect(rows([])).toEqual(['a.c', 'src/ui', ' one.ts', ' two.ts', 't', ' x', '  y', ' z']);
  expect(rows(['t/'])).toEqual(['a.c', 'src/ui', ' one.ts', ' two.ts', 't']);
  expect(filterFiles(files, 'TWO src')).toEqual([2]);
});

describe('colours', () => {
  it.each([
    ['a.c', '/* one\nreturn\n*/', 'syntax-comment'],
    ['a.py', '"""\nreturn\n"""', 'syntax-string'],
    ['bin/tool', '#!/usr/bin/env bash\nif true; then :; fi', 'syntax-keyword'],
  ])('of %s follow from the lines above', async (path, text, expected) => {
    const { language } = await loadLanguage(path, text);
    const { tokens, lineStarts } = await tokenise(language.parser, text, async () => true);
    expect([tokens[lineStarts[1]], syntaxClasses[tokens[lineStarts[1] + 2]]]).toEqual([
      0,
      expected,
    ]);
  });

  it.each([0, 1])('meet WCAG AA on every background in theme %i', (theme) => {
    const tokensIn = (file: string, names: RegExp) => {
      const block = readFileSync(new URL(`../../renderer/${file}`, import.meta.url), 'utf8').split(
        '}',
      )[theme];
      return [...block.matchAll(/--([\w-]+): #(\w{6});/g)].filter(([, name]) => names.test(name));
    };
    const luminance = (hex: string) =>
      [...Buffer.from(hex, 'hex')]
        .map((byte) => (byte <= 10 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4))
        .reduce((sum, value, nth) => sum + value * [0.2126, 0.7152, 0.0722][nth], 0.05);
    const inks = [
      ...tokensIn('diff/syntax/syntax.css', /./),
      ...tokensIn('ui/tokens.css', /^text$/),
    ];
    const papers = tokensIn('diff/diff-view.css', /^diff-(?!current)/);
    const pairs = inks.flatMap((ink) => papers.map((paper) => [ink, paper]));
    const tooFaint = pairs.filter((pair) => {
      const [dark, light] = pair.map(([, , hex]) => luminance(hex)).sort();
      return light / dark < 4.5;
    });
    expect(pairs.length).toBeGreaterThan(50);
    expect(tooFaint.map(([ink, paper]) => `${ink[1]} on ${paper[1]}`)).toEqual([]);
  });
});
