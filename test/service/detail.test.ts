import fc from 'fast-check';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { placeOf } from '../../core/service/model/diff-lines';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { numbered, repositoryOfOddChanges } from '../support/odd-changes';
import { answerCall } from '../support/handlers';

/** Each call opens the repository anew, so nothing may depend on what an earlier one cached. */
async function call(folder: TestRepository, name: string, input: object) {
  const repository = openRepository(folder.path, { env: folder.env });
  const context = { repository, throwIfCancelled() {} };
  try {
    return JSON.parse(JSON.stringify(await answerCall(name, input, context)));
  } finally {
    repository.close();
  }
}

async function open(repository: TestRepository, revision = 'HEAD', input = {}) {
  const id = repository.git('rev-parse', revision);
  const opened = await call(repository, 'detail.open', { id, ...input });
  const { comparison, files } = opened.changes;
  const ask = (question) => call(repository, 'detail.ask', { comparison, question });
  const diffOf = async (path: string, evenIfWithheld?: boolean) => {
    const file = files.findIndex((changed) => changed.path === path);
    return (await ask({ kind: 'diffs', files: [file], evenIfWithheld }))[0];
  };
  return { ...opened, ask, diffOf, paths: files?.map(({ path }) => path) };
}

const linesOf = ({ body }) => body.pages.flatMap((page) => page.lines);
const textsOf = (diff) => linesOf(diff).map(({ text }) => text);

/** As Git prints the lines of hunks. */
function patchLines({ body }) {
  return body.pages.flatMap(({ start, lines }) =>
    lines.map(({ text }, nth) => {
      const { kind, marks } = placeOf(body.runs, start + nth);
      return (marks ?? { same: ' ', added: '+', removed: '-' }[kind]) + text;
    }),
  );
}

function hunkLinesOf(patch: string) {
  const lines = patch.split('\n');
  const first = lines.findIndex((line) => line.startsWith('@@'));
  return first < 0 ? [] : lines.slice(first).filter((line) => !/^(@@|\\)/.test(line));
}

describe('a commit', () => {
  it('has its people through the mailmap, its tags, and only the ids that name commits', async () => {
    const repository = TestRepository.init();
    const first = repository.commit('First', { '.mailmap': 'Proper Name <author@example.com>\n' });
    const blob = repository.git('rev-parse', 'HEAD:.mailmap').slice(0, 8);
    repository.commit(`Fix\nit\n\nSee ${first.slice(0, 9)}, not ${blob} or defaced.`);
    repository.git('tag', 'light');
    repository.git('tag', '-m', 'Release\n-----BEGIN PGP SIGNATURE-----\nxyz', 'v1');
    const { commit, tags } = await open(repository, 'HEAD', {
      tags: ['refs/tags/light', 'refs/tags/v1'],
    });
    expect(commit).toMatchObject({
      subject: 'Fix it',
      parents: [first],
      author: { name: 'Proper Name' },
    });
    expect(commit.mentions).toEqual({ [first.slice(0, 9)]: first });
    expect(tags).toMatchObject([{ name: 'refs/tags/v1', message: 'Release' }]);
  });

  it('shows everything as added at the edge of a shallow clone', async () => {
    const origin = TestRepository.init();
    origin.commit('First', { a: '1\n', b: '1\n' });
    origin.commit('Second', { a: '2\n' });
    const clone = new TestRepository(tempFolder());
    clone.git('clone', '-q', '--depth=1', `file://${origin.path}`, '.');
    const { commit, changes } = await open(clone);
    expect(commit.parents).toEqual([]);
    expect(changes.files.map(({ status }) => status)).toEqual(['A', 'A']);
  });

  it('opens a stash against its base, with its untracked files', async () => {
    const repository = TestRepository.init();
    repository.commit('First', { b: '1\n' });
    repository.write({ a: 'new\n', b: '2\n' });
    repository.git('stash', '-u');
    const { changes, paths } = await open(repository, 'stash', { isStash: true });
    expect([changes.base, changes.isCleanMerge, paths]).toEqual([0, false, ['a', 'b']]);
  });

  it('finds copies on request, and keeps to given paths', async () => {
    const repository = TestRepository.init();
    repository.commit('First', { a: numbered(20) });
    repository.commit('Second', { a: numbered(21), 'sub/b': numbered(20) });
    const copied = await open(repository, 'HEAD', { options: { findCopies: true } });
    expect(copied.changes.files[1]).toEqual({
      path: 'sub/b',
      status: 'C',
      oldPath: 'a',
      similarity: 100,
    });
    expect((await open(repository)).changes.files[1].status).toBe('A');
    expect((await open(repository, 'HEAD', { paths: ['sub'] })).paths).toEqual(['sub/b']);
  });
});

describe('a merge', () => {
  const edited = (edits: Record<number, string>) =>
    numbered(40, (nth) => edits[nth] ?? `line ${nth}`);
  function merged(ours: Record<number, string>, theirs: Record<number, string>, result?: string) {
    const repository = TestRepository.init();
    repository.commit('Base', { file: edited({}) });
    repository.git('checkout', '-qb', 'side');
    repository.commit('Side', { file: edited(theirs), extra: 'x\n' });
    repository.git('checkout', '-q', 'main');
    repository.commit('Main', { file: edited(ours) });
    repository.run(['merge', '--no-commit', 'side']);
    repository.commit('Merge', result ? { file: result } : {});
    return repository;
  }

  it('is combined as Git combines it, with every line of the result numbered', async () => {
    const result = edited({ 2: 'only ours', 20: 'both' });
    const repository = merged({ 2: 'only ours', 20: 'ours' }, { 20: 'theirs' }, result);
    const { changes, paths, ask } = await open(repository);
    expect([changes.base, paths]).toEqual(['combined', ['file']]);
    expect(patchLines(changes.diffs[0])).toEqual(hunkLinesOf(repository.git('show', '--cc')));
    const whole = { kind: 'copy', file: 0, spans: [{ start: 0, end: 99 }], from: 0, to: null };
    expect(await ask({ ...whole, side: 'new' })).toBe(result);
  });

  it('opens against its first parent when clean, though both sides edited one file', async () => {
    const repository = merged({ 2: 'ours' }, { 30: 'theirs' });
    const { changes, paths } = await open(repository);
    expect([changes.base, changes.isCleanMerge, paths]).toEqual([0, true, ['extra', 'file']]);
    expect((await open(repository, 'HEAD', { base: 'combined' })).paths).toEqual([]);
    expect((await open(repository, 'HEAD', { base: 1 })).paths).toEqual(['file']);
    expect((await open(repository, 'HEAD', { base: 2 })).changes.failure.code).toBe('bad-argument');
  });
});

describe('text', () => {
  it('has the hunks of Git, and either side copies as that version', async () => {
    const repository = TestRepository.init();
    const text = fc
      .tuple(
        fc.array(fc.constantFrom('a', 'b', ' b', 'c', '}', '', 'd\r'), {
          maxLength: 40,
          size: 'max',
        }),
        fc.constantFrom('\n', ''),
      )
      .map(([lines, end]) => `top\n${lines.join('\n')}\nend${end}`);
    const pairs = fc.sample(fc.tuple(text, text), 12).filter(([a, b]) => a !== b);
    for (const side of [0, 1]) {
      repository.commit(
        'Edit',
        Object.fromEntries(pairs.map((pair, nth) => [`f${nth + 10}`, pair[side]])),
      );
    }
    for (const algorithm of ['myers', 'histogram']) {
      const { diffOf, ask, paths } = await open(repository, 'HEAD', { options: { algorithm } });
      for (const [file, path] of paths.entries()) {
        const patch = repository.git('show', `--diff-algorithm=${algorithm}`, '--', path);
        expect(patchLines(await diffOf(path))).toEqual(hunkLinesOf(patch.replaceAll('\r', '')));
        const copy = (side) =>
          ask({ kind: 'copy', file, side, spans: [{ start: 0, end: 99 }], from: 0, to: null });
        expect([await copy('old'), await copy('new')]).toEqual(pairs[file]);
      }
    }
  });

  it('marks changed words, but not in a rewrite, and names the function', async () => {
    const repository = TestRepository.init();
    const code = (call: string) => `int main(void)\n${numbered(5, () => ' x;')} ${call}\n`;
    repository.commit('First', { 'a.c': code('run(slow, 1);'), b: 'alpha beta\n' });
    repository.commit('Second', { 'a.c': code('run(fast, 1);'), b: 'gamma delta\n' });
    const [edit, rewrite] = (await open(repository)).changes.diffs;
    expect(edit.body.hunks[0].heading).toBe('int main(void)');
    expect(linesOf(edit).at(-1).words).toEqual([{ start: 5, end: 9 }]);
    expect(linesOf(rewrite)).toEqual([{ text: 'alpha beta' }, { text: 'gamma delta' }]);
  });

  it('withholds a large file, and cuts its long line near the change', async () => {
    const repository = TestRepository.init();
    const line = (word: string) => `${'x '.repeat(2_000_000)}${word}${' y'.repeat(500_000)}\n`;
    repository.commit('First', { big: line('old') });
    repository.commit('Second', { big: line('NEW') });
    const { changes, diffOf, ask } = await open(repository);
    expect(changes.diffs[0].body).toEqual({ kind: 'withheld', reason: 'size' });
    const find = { kind: 'find', files: [0], text: 'new', matchCase: false };
    expect(await ask({ ...find, opened: [] })).toEqual([null]);
    const opened = [{ file: 0, spans: [{ start: 0, end: 2 }] }];
    expect(await ask({ ...find, opened })).toEqual([[{ file: 0, line: 1, column: 4_000_000 }]]);
    const { text, cut } = linesOf(await diffOf('big', true))[1];
    expect([text.length, cut.length, cut.from + text.indexOf('NEW')]).toEqual([
      2000, 5_000_003, 4_000_000,
    ]);
  });

  it('withholds a file whose attributes turn diffs off', async () => {
    const repository = TestRepository.init();
    repository.commit('First', { '.gitattributes': 'lock -diff\n', lock: 'one\n' });
    const { diffOf } = await open(repository);
    expect((await diffOf('lock')).body).toEqual({ kind: 'withheld', reason: 'attributes' });
    expect(textsOf(await diffOf('lock', true))).toEqual(['one']);
  });
});

describe('what is not plain text', () => {
  let diffOf;
  beforeAll(async () => void ({ diffOf } = await open(repositoryOfOddChanges())));

  it.each([
    ['latin.txt', 'Windows-1252', 'café crème €5'],
    ['sjis.txt', 'Shift-JIS', 'これは新しい日本語の文章です。'],
    ['wide.txt', 'UTF-16LE with BOM', 'Grüße, Welt'],
  ])('decodes %s', async (path, encoding, text) => {
    const diff = await diffOf(path);
    expect([diff.after.encoding, textsOf(diff)[1]]).toEqual([encoding, text]);
    expect(diff.body.isTranscoded).toBe(path === 'wide.txt');
  });

  it.each([
    ['endings.txt', ['LF', 'LF', 'CRLF', 'CRLF']],
    ['final.txt', [undefined, 'none']],
    ['link', [undefined]],
  ])('points out the endings that matter in %s', async (path, endings) => {
    expect(linesOf(await diffOf(path)).map(({ ending }) => ending)).toEqual(endings);
  });

  it.each([
    ['data.bin', { body: { kind: 'binary' }, before: { size: 1500 }, after: { size: 2500 } }],
    ['movie.mp4', { body: { kind: 'lfs' }, after: { lfs: { size: 34_500_000 } } }],
    ['picture.bmp', { body: { kind: 'binary' }, isImage: true }],
    ['run.sh', { body: { kind: 'identical' }, after: { type: 'executable' } }],
    ['shape.svg', { body: { kind: 'text' }, isImage: true }],
    ['vendor', { body: { kind: 'submodule' }, after: { id: '2'.repeat(40) } }],
  ])('describes %s', async (path, expected) => {
    expect(await diffOf(path)).toMatchObject(expected);
  });

  it('names the commits of a submodule that is checked out', async () => {
    const repository = TestRepository.init();
    repository.git('init', '-q', 'inner');
    new TestRepository(join(repository.path, 'inner')).commit('Inner work');
    repository.commit('Add it');
    expect((await open(repository)).changes.diffs[0].after.subject).toBe('Inner work');
  });
});

describe('damage', () => {
  function twoFiles() {
    const repository = TestRepository.init();
    repository.commit('First', { a: 'a\n', gone: numbered(9) });
    repository.commit('Second', { a: 'b\n', gone: null, moved: numbered(10) });
    const pathOf = (revision: string) =>
      join(
        repository.path,
        '.git/objects',
        repository.git('rev-parse', revision).replace(/^../, '$&/'),
      );
    return { repository, pathOf };
  }

  it('is explained on its file, while the others show', async () => {
    const { repository, pathOf } = twoFiles();
    const blob = pathOf('HEAD:moved');
    rmSync(blob);
    writeFileSync(blob, 'not zlib');
    const { diffOf } = await open(repository);
    expect((await diffOf('moved')).body.failure.code).toBe('corrupt-object');
    expect(textsOf(await diffOf('a'))).toEqual(['a', 'b']);
  });

  it('leaves the commit readable when it is in a tree', async () => {
    const { repository, pathOf } = twoFiles();
    rmSync(pathOf('HEAD^{tree}'));
    const { commit, changes } = await open(repository);
    expect([commit.subject, changes.failure.code]).toEqual(['Second', 'missing-object']);
  });

  it('is not what a partial clone has: it says that the blob was not downloaded', async () => {
    const { repository } = twoFiles();
    repository.git('config', 'uploadpack.allowFilter', 'true');
    const clone = new TestRepository(tempFolder());
    clone.git(
      'clone',
      '-q',
      '--no-checkout',
      '--filter=blob:none',
      `file://${repository.path}`,
      '.',
    );
    const { paths, diffOf } = await open(clone);
    expect(paths).toEqual(['a', 'gone', 'moved']);
    expect((await diffOf('a')).body.failure.message).toContain('partial clone');
  });
});
