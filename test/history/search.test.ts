import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { toByteString } from '../../core/format/bytes';
import { murmur3 } from '../../core/format/commit-graph/bloom-filter';
import { checksum } from '../../core/format/hash';
import { ContentPattern, requiredText } from '../../core/format/patterns/content-pattern';
import { changedPathFilter } from '../../core/history/paths/changed-path-filters';
import { parseRevisionArguments } from '../../core/history/revisions/revision-arguments';
import { commitTableOf } from '../../core/history/table/commit-table';
import { walkCommits } from '../../core/history/walking/walk';
import { formatTerm, splitSearch } from '../../core/service/model/search-query';
import { handlers } from '../../core/service/search/handlers';
import { ObjectRing } from '../../core/store/objects/object-ring';
import { openRepository } from '../../core/store/repository';
import { expectSameAsGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { writeLongHistory } from '../support/long-history';
import { randomGraph } from '../support/random-graph';
import { searchedProject } from '../support/searched-project';
import { searchFor } from '../support/searching';

const open = (repo: TestRepository) => openRepository(repo.path, { env: repo.env });
const lines = (text: string) => text.split('\n').filter(Boolean);

describe('the search box', () => {
  let repo: TestRepository;
  let repository;
  let context;
  beforeAll(() => {
    repo = searchedProject();
    repo.git('repack', '-adq');
    repo.write({ '.mailmap': 'Grace Mapped <grace@example.com>\n' });
    repo.baseEnv.LC_ALL = 'C.UTF-8';
    repository = open(repo);
    context = { repository, cacheFolder: tempFolder(), throwIfCancelled() {} };
  });
  const query = (text: string, mode = '') => ({
    text,
    matchCase: mode.includes('case'),
    isRegex: mode.includes('regex'),
  });

  test.each([
    ['RETRY', '', '-i --grep=retry'],
    ['Retry', 'case', '--grep=Retry'],
    ['client the', '', '-i --all-match --grep=client --grep=the'],
    ['"the wait"', '', '--grep=the.wait'],
    ['^(they|wait) .*[.r]$', 'regex', '-i -E --grep=^(they|wait).*[.r]$'],
    ['message:[[:upper:]]hey\\>', 'regex case', '--grep=They'],
    ['MÜLLER', '', '--author=Müller'],
    ['author:mapped', '', '--author=Mapped'],
    ['author: zoe@ author:Grace client', '', '--author=zoe@ --author=Grace --grep=client'],
    ['committer:committer@ wait', '', '-i --committer=committer@ --grep=wait'],
    [
      'after:"2023-11-14 22:18:20" before:"2023-11-14 22:21:20"',
      '',
      '--since=1700000300 --until=1700000479',
    ],
    ['after:2023-11-14 before:2024 notes', '', '--grep=notes'],
    ['path:notes.txt', '', '--full-history --no-merges -- notes.txt'],
    ['path:src/ path:*.bin author:ada', '', '--full-history --no-merges --author=ada -- src *.bin'],
    ['content:timeout', 'case', '-Stimeout'],
    ['content:TIMEOUT', '', '-i -Stimeout'],
    ['content:timeout author:zoe', '', '-i -Stimeout --author=zoe'],
    ['content:timeout path:lib', '', '--full-history -i -Stimeout -- lib'],
    ['content:CAFÉ', '', '-i -Scafé'],
    ['content:"timeout = [36]\\d"', 'regex', '--pickaxe-regex -Stimeout.=.[36][0-9]'],
    ['lines:timeout', 'case', '-Gtimeout'],
    ['lines:\\d{3}$', 'regex', '-G[0-9]{3}$'],
  ])('finds %s (%s) as Git does', async (text, mode, gitOptions) => {
    const expected = lines(repo.git('log', '--all', '--format=%H', ...gitOptions.split(' ')));
    expect(expected).not.toEqual([]);
    expect((await searchFor(repository, query(text, mode))).sort()).toEqual(expected.sort());
  });

  test('finds ids, and keeps within the range', async () => {
    const id = repo.git('rev-parse', 'topic');
    expect(await searchFor(repository, query(id.slice(0, 7).toUpperCase()))).toEqual([id]);
    expect(await searchFor(repository, query(`id:${id.slice(0, 5)}`))).toEqual([id]);
    expect(await searchFor(repository, query('Shorten'), ['main..backport'])).toEqual([
      repo.git('rev-parse', 'backport~'),
    ]);
  });

  test.each([
    ['a(', 'unterminated group'],
    ['after:someday', 'as a date'],
    ['id:xyz', 'no commit id'],
    ['content:a lines:b', 'only once'],
    ['path:../x', 'outside the repository'],
  ])('explains what is wrong with %s', async (text, reason) => {
    await expect(searchFor(repository, query(text, 'regex'))).rejects.toThrow(reason);
  });

  test('marks matches, and gives up on a runaway expression', () => {
    const mark = (text: string, ...texts) =>
      handlers['search.mark']({ query: query(text, 'regex'), texts }, context);
    expect(mark('o+ lines:x', ['message', 'foo O'], ['code', 'ox'])).toEqual([
      [
        { start: 1, end: 3 },
        { start: 4, end: 5 },
      ],
      [{ start: 1, end: 2 }],
    ]);
    expect(mark('(a+)+$', ['message', 'a'], ['message', `${'a'.repeat(60)}!`])).toEqual([
      [{ start: 0, end: 1 }],
      [],
    ]);
  });

  test('suggests people and paths', async () => {
    const range = { args: [], hidden: [], solo: [] };
    const people = { ...range, role: 'author', text: 'GRACE@' } as const;
    expect(await handlers['search.people'](people, { ...context, report() {} })).toEqual([
      { name: 'Grace Mapped', commitCount: 4 },
    ]);
    expect(handlers['search.paths']({ text: 'N' }, context)).toEqual([
      'notes.txt',
      'lib/net/',
      'lib/net/url.txt',
      'lib/net/client.txt',
      'logo.bin',
    ]);
  });

  test('follows a file as Git does, and a folder to where it came from', () => {
    const follow = (path: string) => {
      const { tips, options } = parseRevisionArguments(repository, [
        '--follow',
        'main',
        '--',
        path,
      ]);
      return [...walkCommits(repository, tips, options)].map(({ id }) => id);
    };
    const log = (...args: string[]) => lines(repo.git('log', '--format=%H', ...args));
    for (const path of ['lib/net/client.txt', 'copy.txt'])
      expect(follow(path)).toEqual(log('--follow', path));
    for (const path of ['lib/net', 'lib'])
      expect(follow(path)).toEqual(log('--no-merges', '--full-history', '--', 'lib', 'src'));
  });

  test('reads back any value that it writes', () => {
    const value = fc.string({ minLength: 1 }).filter((text) => !text.includes('\\'));
    fc.assert(
      fc.property(value, (text) => {
        const terms = splitSearch(`${formatTerm('path', text)} x`);
        expect(terms.map((term) => [term.field, term.value])).toEqual([
          ['path', text],
          [null, 'x'],
        ]);
      }),
    );
  });
});

describe('patterns in content', () => {
  const textOf = (letters: string, minLength = 0, maxLength = 40) =>
    fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength });

  test('count what a plain scan counts', () => {
    fc.assert(
      fc.property(textOf('abAB\né'), textOf('abAé', 1, 4), fc.boolean(), (text, sought, folds) => {
        const pattern = ContentPattern.of(toByteString(sought), 'fixed', folds);
        const expression = new RegExp(sought, folds ? 'gi' : 'g');
        expect(pattern.count(Buffer.from(text))).toBe(text.match(expression)?.length ?? 0);
        const matching = text.split('\n').filter((line) => line.match(expression));
        expect(pattern.countLines(Buffer.from(text))).toBe(matching.length);
      }),
      { numRuns: 500 },
    );
  });

  test('require only text that every match holds', () => {
    const atom = fc.constantFrom(
      'a',
      'b',
      'ab',
      '\\.',
      '.',
      '(ab)',
      '(?!b)a',
      '[ab]',
      '\\w',
      '\\x61',
    );
    const piece = fc.tuple(atom, fc.constantFrom('', '', '', '*', '?', '+', '{0,2}', '|'));
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 5 }), textOf('ab.'), (pieces, text) => {
        const source = pieces.flat().join('');
        const match = new RegExp(source).exec(text);
        if (match) expect(match[0]).toContain(requiredText(source));
      }),
      { numRuns: 1000 },
    );
    expect(requiredText('^static .*strbuf_add\\(s?')).toBe('strbuf_add(');
  });
});

describe('changed-path filters', () => {
  test('hash as MurmurHash3 does', () => {
    expect(murmur3('', 1)).toBe(0x514e28b7);
    expect(murmur3('\xff\xff\xff\xff', 0)).toBe(0x76293b50);
    expect(murmur3('The quick brown fox jumps over the lazy dog', 0)).toBe(0x2e4ff723);
  });

  test('rule out most commits, and none that changed the path', async () => {
    const repo = randomGraph(7, { size: 120 });
    const graph = (tip: string, ...flags: string[]) =>
      repo.gitWithInput(
        repo.git('rev-parse', tip),
        'commit-graph',
        'write',
        '--stdin-commits',
        ...flags,
      );
    const ruledOut = (path: string) => {
      const repository = open(repo);
      const table = commitTableOf(repository);
      const mayHaveChanged = changedPathFilter(repository, table, [toByteString(path)]);
      return lines(repo.git('rev-list', 'main')).filter((id) => !mayHaveChanged(table.rowOf(id)));
    };
    const expectSound = async () => {
      for (const path of ['a.txt', 'dir/sub/d.txt', 'dir']) {
        const changed = repo.git(
          'log',
          '--full-history',
          '--format=%H',
          '--diff-merges=1',
          '-s',
          '--diff-filter=ADM',
          'main',
          '--',
          path,
        );
        expect(ruledOut(path).length).toBeGreaterThan(10);
        expect(ruledOut(path).filter((id) => changed.includes(id))).toEqual([]);
        await expectSameAsGit(repo, `rev-list --parents --all -- ${path}`);
      }
      await expectSameAsGit(repo, 'rev-list --full-history --all -- dir/*.txt b.txt');
    };
    graph('main', '--changed-paths');
    await expectSound();
    expect(ruledOut('é')).toEqual([]);

    // Git 2.39 writes version 1, whose bits for ASCII paths are those of version 2.
    const file = join(repo.path, '.git/objects/info/commit-graph');
    const bytes = readFileSync(file);
    bytes.writeUInt32BE(2, Number(bytes.readBigUInt64BE(bytes.indexOf('BDAT') + 4)));
    checksum(bytes.subarray(0, -20), open(repo).hash).copy(bytes, bytes.length - 20);
    repo.write({ '.git/objects/info/commit-graph': null });
    writeFileSync(file, bytes);
    expect(ruledOut('é').length).toBeGreaterThan(10);

    repo.write({ '.git/objects/info/commit-graph': null });
    graph('c40', '--split=no-merge');
    graph('c80', '--split=no-merge', '--changed-paths');
    graph('c110', '--split=no-merge', '--changed-paths');
    await expectSound();
    repo.git('replace', '--graft', 'c100', 'c3');
    expect(ruledOut('a.txt')).toEqual([]);
  });
});

describe('borrowed objects', () => {
  test('are those that a read gives', async () => {
    const repo = TestRepository.init();
    await writeLongHistory(repo, 300);
    repo.git('repack', '-adfq');
    const { objects } = open(repo);
    for (const line of lines(repo.git('cat-file', '--batch-all-objects', '--batch-check'))) {
      const [id, type] = line.split(' ');
      expect(objects.borrow(id, type as 'blob').equals(objects.read(id).data)).toBe(true);
    }
  });

  test('are never given once the ring has come round to them', () => {
    const step = fc.record({ from: fc.nat(), length: fc.integer({ min: 1, max: 120 }) });
    fc.assert(
      fc.property(fc.array(step, { minLength: 60, maxLength: 100 }), (steps) => {
        const ring = new ObjectRing(600);
        const contents: Buffer[] = [];
        for (const [key, { from, length }] of steps.entries()) {
          const base = ring.get(from % (key + 1));
          if (base) expect(base.data).toEqual(contents[from % (key + 1)]);
          const kept = Math.min(base?.data.length ?? 0, length - 1);
          const fresh = Buffer.alloc(length - kept, key);
          contents.push(Buffer.concat([fresh, base?.data.subarray(0, kept) ?? Buffer.alloc(0)]));
          const delta = [base?.data.length ?? 0, length, fresh.length, ...fresh, 0x90, kept];
          const added =
            kept > 0
              ? ring.addDelta(key, base!, Buffer.from(delta))
              : ring.add(key, { type: 'blob', data: fresh });
          expect(added.data).toEqual(contents[key]);
        }
      }),
      { numRuns: 30 },
    );
  });
});
