import iconv from 'iconv-lite';
import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { handlers as searches } from '../../core/service/files/searches';
import { handlers as questions } from '../../core/service/files/viewing';
import { openRepository } from '../../core/store/repository';
import { destinationOf } from '../../electron/session/destination';
import { tempFolder, TestRepository } from '../support/git';

let repo: TestRepository;
let first: string;
let second: string;
const utf16 = (text: string) => iconv.encode(text, 'utf-16le', { addBOM: true });

beforeAll(() => {
  repo = TestRepository.init();
  first = repo.commit('First', {
    'src/a.txt': 'one\ntwo\nthree\nfour\n',
    'wide.txt': utf16('Ċafé one\r\ntwo\r\n'),
    'legacy.txt': Buffer.from('un café\n', 'latin1'),
    'data.bin': 'café\0',
    'secret.enc': 'text\n',
    '.gitattributes': 'src/* text\n*.enc filter=vault\n',
  });
  second = repo.commit('Second', {
    'src/a.txt': 'one\n2\nthree\nfour\n',
    'wide.txt': utf16('Ċafé one\r\n2\r\n'),
  });
  repo.write({ 'src/a.txt': 'zero\r\none\r\n2\r\nthree\r\nfour\r\n' });
  repo.git('config', 'filter.vault.clean', 'touch ran; cat');
});

async function ask(name: string, input: object) {
  const repository = openRepository(repo.path, { env: repo.env });
  const items = [];
  const report = (batch) => items.splice(batch.from, Infinity, ...batch.items);
  const context = { repository, cacheFolder: tempFolder(), report, throwIfCancelled() {} };
  try {
    return { answer: await { ...searches, ...questions }[name](input, context), items };
  } finally {
    repository.close();
  }
}

async function blameOf(commit: string | null, path: string) {
  const options = { ignoreWhitespace: false, follow: 'renames', ignoresListed: true };
  const { answer, items } = await ask('files.blame', { commit, path, options });
  const subjects = [];
  for (const { origin, stretches } of items) {
    for (const { line, count } of stretches)
      for (let nth = 0; nth < count; nth++) subjects[line + nth] = origin.commit?.subject ?? null;
  }
  return { ...answer, subjects };
}

test('blames the lines that the window shows, and runs no filter', async () => {
  expect((await blameOf(null, 'src/a.txt')).subjects).toEqual([
    null,
    'First',
    'Second',
    'First',
    'First',
  ]);
  expect((await blameOf(second, 'wide.txt')).subjects).toEqual(['First', 'Second']);
  await expect(blameOf(second, 'data.bin')).rejects.toThrow('is a binary file');
  await expect(blameOf(null, 'secret.enc')).rejects.toThrow('passes through a filter');
  expect(existsSync(join(repo.path, 'ran'))).toBe(false);
});

test('a missing list of commits to ignore is a warning', async () => {
  repo.git('config', 'blame.ignoreRevsFile', 'ignored');
  expect((await blameOf(second, 'wide.txt')).warning).toContain('does not exist');
  repo.write({ ignored: `${second}\n` });
  expect(await blameOf(second, 'wide.txt')).toMatchObject({ ignoredCount: 1, warning: undefined });
  repo.git('config', '--unset', 'blame.ignoreRevsFile');
});

test('searches text in any encoding, within paths', async () => {
  const search = async (text: string, more = {}) => {
    const query = {
      commit: second,
      text,
      isPattern: false,
      matchCase: false,
      wholeWords: false,
      pathspec: [],
    };
    const { items } = await ask('files.search', { ...query, ...more });
    return items.flatMap(({ path, lines }) => lines.map((it) => `${path}:${it.line}:${it.text}`));
  };
  expect(await search('AFÉ')).toEqual(['legacy.txt:0:un café', 'wide.txt:0:Ċafé one']);
  expect(await search('one$', { isPattern: true, pathspec: [':!src'] })).toEqual([
    'wide.txt:0:Ċafé one',
  ]);
  expect(await search('zero', { commit: null })).toEqual(['src/a.txt:0:zero']);
  expect(await search('zer', { commit: null, wholeWords: true })).toEqual([]);
});

test('traces a removed line, and lines that are not committed', async () => {
  const blob = repo.git('rev-parse', `${first}:src/a.txt`);
  const removed = { commit: second, path: 'src/a.txt', blob, lines: { start: 1, end: 2 } };
  expect((await ask('files.lineOrigin', removed)).answer).toMatchObject({
    commit: { id: first },
    line: 1,
  });

  const working = {
    commit: null,
    path: 'src/a.txt',
    lines: { start: 0, end: 3 },
    ignoreWhitespace: false,
  };
  const { items } = await ask('files.lineHistory', working);
  const question = { kind: 'diffs', files: [0] };
  const shown = [];
  for (const { commit, patch } of items) {
    const { answer } = await ask('files.askPatches', { patches: [patch], options: {}, question });
    shown.push([commit?.subject, ...answer[0].body.pages[0].lines.map(({ text }) => text)]);
  }
  expect(shown).toEqual([
    [undefined, 'zero', 'one', '2'],
    ['Second', 'one', 'two', '2'],
    ['First', 'one', 'two'],
  ]);
});

test('reads nothing outside the working tree', async () => {
  symlinkSync(tempFolder(), join(repo.path, 'out'));
  repo.write({ 'out/private': 'text' });
  for (const path of ['../x', '.git/config', 'out/private'])
    await expect(ask('files.content', { commit: null, path })).rejects.toThrow(
      /no file|not allowed/,
    );
});

test('plait blame names a file, unless the words already mean something', () => {
  const launch = (folder: string, ...args: string[]) => {
    const { repository } = destinationOf({ cwd: join(repo.path, folder), args, variables: {} });
    return repository?.blame ?? repository?.args;
  };
  expect(launch('src', 'blame', 'a.txt')).toEqual({ path: 'src/a.txt' });
  expect(launch('..', 'blame', 'repo/src/a.txt')).toEqual({ path: 'src/a.txt' });
  expect(launch('.', 'blame', 'HEAD~', '--', 'gone/b')).toEqual({
    revision: 'HEAD~',
    path: 'gone/b',
  });
  repo.write({ 'blame/inner.txt': '' });
  expect(launch('.', 'blame', 'inner.txt')).toEqual(['--', 'blame/inner.txt']);
  expect(launch('.', 'blame', 'main')).toEqual(['main']);
  expect(launch('.', 'blame', 'wide.txt')).toEqual({ path: 'wide.txt' });
  repo.git('branch', 'blame');
  expect(launch('src', 'blame', 'a.txt')).toEqual(['blame', '--', 'src/a.txt']);
});
