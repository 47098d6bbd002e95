import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { mergeText, conflictStyles } from '../../../core/merge/text';
import { mapThree } from '../../../core/merge/sides';
import { modelText } from '../../../core/operations/conflicts/text-model';
import { listEntries, redo, undo } from '../../../core/operations/journal/undo';
import { conflictsOf } from '../../../core/service/model/resolution';
import { conflictBy, diverged, merged, numbered, withLines } from '../../support/conflicts';
import { TestRepository } from '../../support/git';
import { inTestWorktree } from '../../support/worktree';
import { afterTaking, ask, askTrusting, bytesAt, saveTaking, statesOf } from './support';

const base = numbered(40);
const ours = withLines(base, { 3: 'main three\n', 12: 'only main\n', 30: 'main thirty\n' });
const theirs = withLines(base, { 3: 'feature 3!\n', 20: 'only feature\n', 30: '' });
const files = [{ a: base }, { a: ours }, { a: theirs }] as const;
const open = async (test) => (await ask(test, 'open', { path: 'a' })).text;

describe('a conflicted text', () => {
  it.each(conflictStyles)('is read from markers in the %s style, and resolved', async (style) => {
    const test = conflictBy(
      diverged(...files),
      '-c',
      `merge.conflictStyle=${style}`,
      'merge',
      'feature',
    );
    const text = await open(test);
    expect(text.regions.map((it) => it.kind)).toEqual(['conflict', 'ours', 'theirs', 'conflict']);
    expect(statesOf(text)).toEqual(['open', 'open']);
    await saveTaking(test, 'a', (nth) => (nth === 0 ? 'theirs-first' : null));
    expect(statesOf(await open(test))).toEqual(['theirs-first', 'open']);
    await expect(ask(test, 'markResolved', { path: 'a' })).rejects.toMatchObject({
      code: 'unmerged-paths',
    });
    await saveTaking(test, 'a', (nth) => (nth === 1 ? 'base' : null));
    await ask(test, 'markResolved', { path: 'a' });
    const lines = { 3: 'feature 3!\nmain three\n', 12: 'only main\n', 20: 'only feature\n' };
    expect(`${test.git('show', ':a')}\n`).toBe(withLines(base, lines));
    expect(test.git('status', '--porcelain')).toBe('M  a');
  });

  it('keeps what was begun in an editor, and refuses to save over a later edit', async () => {
    const test = merged(...files);
    const begun = bytesAt(test, 'a')
      .toString()
      .replace(/<{7}[^]*?>{7}.*\n/, 'by hand\n')
      .replace('main thirty', 'half done')
      .replace('line 39', 'elsewhere');
    test.write({ a: begun });
    const { text, version } = await ask(test, 'open', { path: 'a' });
    expect([text.result, statesOf(text)]).toEqual([begun, ['edited', 'marked']]);
    expect(text.regions.at(-1).kind).toBe('edited');
    test.write({ a: 'outside\n' });
    const saving = ask(test, 'save', {
      path: 'a',
      version,
      content: { text: 'mine', format: text.format },
    });
    await expect(saving).rejects.toMatchObject({ code: 'changed-meanwhile' });
    expect(bytesAt(test, 'a').toString()).toBe('outside\n');
  });

  it('leaves edits next to the markers alone when a side is taken', async () => {
    const version = (word) => ({ a: `above\nsame\n${word}\nbelow\n` });
    const test = merged({ a: 'above\nold\nbelow\n' }, version('main'), version('feature'));
    test.write({
      a: bytesAt(test, 'a').toString().replace('above', 'over').replace('below', 'under'),
    });
    await saveTaking(test, 'a', () => 'theirs');
    expect(bytesAt(test, 'a').toString()).toBe('over\nsame\nfeature\nunder\n');
  });

  it('finds markers of a size that the attributes no longer give', async () => {
    const test = merged(...files);
    test.write({ '.gitattributes': 'a conflict-marker-size=20' });
    expect(statesOf(await open(test))).toEqual(['open', 'open']);
    await expect(ask(test, 'markResolved', { path: 'a' })).rejects.toThrow('conflict markers');
  });

  it('counts a marker without its partner as left, but not the rule under a heading', async () => {
    const version = (word) => ({ a: `Heading\n=======\n\n${word}\n` });
    const test = merged(version('base'), version('main'), version('feature'));
    test.write({ a: bytesAt(test, 'a').toString().replace('<<<<<<< HEAD\n', '') });
    expect(statesOf(await open(test))).toEqual(['marked']);
    await expect(ask(test, 'markResolved', { path: 'a' })).rejects.toThrow('conflict markers');
    await saveTaking(test, 'a', () => 'theirs');
    await ask(test, 'markResolved', { path: 'a' });
    expect(test.git('diff', '--cached', 'feature')).toBe('');
  });

  it('makes one step of undo of many saves, and can be reset once resolved', async () => {
    const test = merged(...files);
    const [start, stages] = [bytesAt(test, 'a'), test.git('ls-files', '-s')];
    for (const take of ['ours', 'base', 'theirs'] as const) await saveTaking(test, 'a', () => take);
    const last = bytesAt(test, 'a');
    inTestWorktree(test, ({ repository }) => {
      expect(listEntries(repository)).toHaveLength(1);
      undo(repository);
      expect(bytesAt(test, 'a')).toEqual(start);
      redo(repository);
      expect(bytesAt(test, 'a')).toEqual(last);
    });
    test.git('add', 'a');
    await ask(test, 'reset', { path: 'a' });
    expect([bytesAt(test, 'a'), test.git('ls-files', '-s')]).toEqual([start, stages]);
  });

  it('is in conflict again when it is edited after being marked resolved', async () => {
    const test = merged(...files);
    await ask(test, 'markResolved', { path: 'a', evenWithMarkers: true });
    await saveTaking(test, 'a', () => 'ours');
    expect(test.git('status', '--porcelain')).toBe('UU a');
  });

  it('offers a merge of words where the edits do not overlap', async () => {
    const line = (a, b) => ({ a: `start\nconnect(host, ${a}, retries, options, ${b});\nend\n` });
    const test = merged(line('port', 'log'), line('securePort', 'log'), line('port', 'logger'));
    await saveTaking(test, 'a', () => 'simple');
    expect(bytesAt(test, 'a').toString()).toBe(line('securePort', 'logger').a);
    expect(statesOf(await open(test))).toEqual(['simple']);
  });

  it('labels what rerere replayed, and has it forgotten', async () => {
    const test = diverged(...files);
    test.git('config', 'rerere.enabled', 'true');
    conflictBy(test, 'merge', 'feature');
    await saveTaking(test, 'a', () => 'ours-first');
    expect((await ask(test, 'list')).files[0].isReplayed).toBe(false);
    test.git('commit', '-qam', 'Merge');
    test.git('reset', '-q', '--hard', 'HEAD^');
    conflictBy(test, 'merge', 'feature');
    expect((await ask(test, 'list')).files[0].isReplayed).toBe(true);
    await saveTaking(test, 'a', (nth) => (nth === 0 ? 'open' : null));
    expect(statesOf(await open(test))).toEqual(['open', 'remembered']);
    await ask(test, 'forget', { path: 'a' });
    test.git('merge', '--abort');
    conflictBy(test, 'merge', 'feature');
    expect(statesOf(await open(test))).toEqual(['open', 'open']);
  });

  it('is put together from chosen lines', async () => {
    const [conflict] = conflictsOf(
      await open(merged({ a: 'x\n' }, { a: 'a\nb' }, { a: 'c\nd\n' })),
    );
    const picks = [
      ['ours', 1],
      ['theirs', 1],
      ['theirs', 0],
      ['ours', 1],
    ] as const;
    let text = conflict.region.marked!;
    const seen = picks.map(([side, line]) => (text = conflict.toggleLine(text, { side, line })!));
    expect(seen).toEqual(['b', 'b\nd\n', 'b\nc\nd\n', 'c\nd\n']);
    expect(conflict.stateOf(text)).toBe('theirs');
  });
});

describe('bytes', () => {
  const crlf = (text: string) => text.replaceAll('\n', '\r\n');
  const forms: Record<
    string,
    [
      encode: (text: string) => Buffer | string,
      word?: string,
      config?: Record<string, string>,
      attributes?: string,
    ]
  > = {
    CRLF: [crlf],
    'mixed line ends': [(text) => text.replace(/[ae]\n/g, (end) => crlf(end))],
    'no final newline': [(text) => text.trimEnd()],
    'a byte order mark': [(text) => `\ufeff${text}`],
    'Windows-1252': [(text) => iconv.encode(text, 'windows-1252'), 'café €'],
    'Shift-JIS': [(text) => iconv.encode(text, 'shift_jis'), '日本語の表示'],
    'bytes of no encoding': [(text) => Buffer.from(text, 'latin1'), '\x81\x8d \xff'],
    'UTF-16': [(text) => iconv.encode(crlf(text), 'utf-16le', { addBOM: true })],
    autocrlf: [crlf, undefined, { 'core.autocrlf': 'true' }],
    'working-tree-encoding': [
      (text) => iconv.encode(text, 'utf-16be'),
      undefined,
      {},
      'a working-tree-encoding=UTF-16BE',
    ],
    'a filter': [
      (text) => text,
      'word',
      { 'filter.f.clean': 'tr a-y b-z', 'filter.f.smudge': 'tr b-z a-y' },
      'a filter=f',
    ],
  };
  it.each(Object.keys(forms))('survive with %s', async (name) => {
    const [encode, word = 'naïve', config = {}, attributes = ''] = forms[name];
    const version = (first, last) => ({
      a: encode(`${first}\none\ntwo ${word}\nthree\nfour\nfive\n${last} ${word}\n`),
    });
    const test = TestRepository.init();
    for (const [key, value] of Object.entries(config)) test.git('config', key, value);
    test.write({ '.gitattributes': attributes });
    merged(version('top', 'end'), version('left', 'omega'), version('right', 'last'), test);
    await saveTaking(test, 'a', (nth) => (nth === 0 ? 'ours' : null));
    await saveTaking(test, 'a', (nth) => (nth === 1 ? 'theirs' : null));
    await askTrusting(test, 'markResolved', { path: 'a' });
    const expected = Buffer.from(version('left', 'last').a);
    expect(bytesAt(test, 'a')).toEqual(expected);
    expect(test.git('rev-parse', ':a')).toBe(
      test.gitWithInput(expected, 'hash-object', '--path=a', '--stdin'),
    );
  });

  it('are read and written as UTF-8 in spite of a stray byte', async () => {
    const version = (word) => ({
      a: Buffer.concat([Buffer.from(`“${word}” 5 €\n`), Buffer.of(0xe9, 10)]),
    });
    const test = merged(version('a'), version('b'), version('c'));
    const { theirs, format } = await open(test);
    expect(theirs).toContain('“c” 5 €');
    await ask(test, 'save', { path: 'a', content: { text: theirs.replace('c', 'é日😀'), format } });
    expect(bytesAt(test, 'a')).toEqual(version('é日😀').a);
  });

  it('are not written where the encoding lacks a character', async () => {
    const version = (word) => ({ a: iconv.encode(`café ${word}\n`, 'windows-1252') });
    const test = merged(version('a'), version('b'), version('c'));
    const content = { text: '日本\n', format: (await open(test)).format };
    await expect(ask(test, 'save', { path: 'a', content })).rejects.toMatchObject({
      code: 'bad-encoding',
    });
  });
});

it('finds its regions in any merge, so that taking a side everywhere gives what favouring it does', () => {
  const edits = fc.array(
    fc.tuple(
      fc.integer({ min: 1, max: 30 }),
      fc.array(fc.constantFrom('a\n', 'b\n', 'c\n', 'd\n'), { maxLength: 7 }),
    ),
    { maxLength: 8 },
  );
  const edited = (list) =>
    withLines(numbered(30), Object.fromEntries(list.map(([at, lines]) => [at, lines.join('')])));
  fc.assert(
    fc.property(edits, edits, fc.constantFrom(...conflictStyles), (left, right, style) => {
      const versions = mapThree(
        { base: numbered(30), ours: edited(left), theirs: edited(right) },
        (it) => Buffer.from(it),
      );
      const labels = { ours: 'left', theirs: 'right' };
      const options = { style, labels, algorithm: 'histogram' } as const;
      const text = modelText({
        versions,
        working: mergeText(versions, options).content,
        markerSize: 7,
        labels,
      })!;
      for (const favor of ['ours', 'theirs'] as const) {
        expect(afterTaking(text, () => favor)).toBe(
          mergeText(versions, { ...options, favor }).content.toString(),
        );
      }
      expect(statesOf(text)).not.toContain('marked');
    }),
    { numRuns: 500 },
  );
});
