import iconv from 'iconv-lite';
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { undo } from '../../core/operations/journal/undo';
import { TestRepository } from '../support/git';
import { expectSound, snapshotOf } from '../support/snapshot';
import { windowOn } from './changes-support';

const staged = (git: TestRepository, path = 'f') =>
  git.run(['cat-file', 'blob', `:${path}`]).stdout;
const onDisk = (git: TestRepository, path = 'f') => readFileSync(join(git.path, path), 'latin1');

function changed(
  before: string | Buffer,
  after: string | Buffer | null,
  config = {},
  attributes = '',
) {
  const git = TestRepository.init();
  for (const [key, value] of Object.entries<string>(config)) git.git('config', key, value);
  git.commit('first', { f: before, '.gitattributes': attributes });
  git.write({ f: after });
  return { git, ...windowOn(git) };
}

const encodings: [string, string, boolean][] = [
  ['utf-8', 'été', true],
  ['utf-16le', 'ਊĀ\u0a00 word', true],
  ['utf-16be', 'Ā\u0a0a word', true],
  ['utf-16le', 'été', false],
  ['windows-1252', 'été', false],
  ['shift_jis', 'こんにちは表示', false],
];

test.each(encodings)(
  'single lines in %s with mixed ends and no final newline',
  async (encoding, word, addBOM) => {
    const bytes = (text: string) => iconv.encode(text, encoding, { addBOM });
    const text = (second: string, last: string) =>
      bytes(`${word}\r\n${second}\nthird line\r\n${last}`);
    const { git, call, pick } = changed(text('two', 'four'), text(`${word}!`, 'FOUR'));
    await call('changes.stageLines', await pick('unstaged', 'f', ['-two', `+${word}!`]));
    expect(staged(git)).toBe(text(`${word}!`, 'four').toString('latin1'));
    await call('changes.discardLines', await pick('unstaged', 'f', ['-four']));
    expect(onDisk(git)).toBe(text(`${word}!`, 'four\r\nFOUR').toString('latin1'));
    await call('changes.unstageLines', await pick('staged', 'f', ['-two']));
    expect(staged(git)).toBe(text(`two\n${word}!`, 'four').toString('latin1'));
  },
);

test('under autocrlf the blob has LF, and a discard keeps odd line ends and permissions', async () => {
  const { git, call, pick, repository } = changed('a\r\nb\r\nc\r\n', 'a\nB\r\nc\r\nd\r\n', {
    'core.autocrlf': 'true',
  });
  chmodSync(join(git.path, 'f'), 0o600);
  const start = snapshotOf(git);
  await call('changes.stageLines', await pick('unstaged', 'f', ['+d']));
  expect(staged(git)).toBe('a\nb\nc\nd\n');
  await call('changes.discardLines', await pick('unstaged', 'f', ['-b', '+B']));
  expect([onDisk(git), statSync(join(git.path, 'f')).mode & 0o777]).toEqual([
    'a\nb\r\nc\r\nd\r\n',
    0o600,
  ]);
  expect(git.git('diff')).toBe('');
  undo(repository);
  undo(repository);
  expect(snapshotOf(git)).toEqual(start);
});

test('working-tree-encoding and filters apply to lines as to files', async () => {
  const wide = (text: string) => iconv.encode(text, 'utf-16le');
  const rot13 = 'tr a-z n-za-m';
  const cases = [
    {
      ...changed(
        wide('one\ntwo\n'),
        wide('one\ntwo\nnew\nodd\n'),
        {},
        'f working-tree-encoding=UTF-16LE',
      ),
      shown: ['+new', '+odd'],
    },
    {
      ...changed(
        'one\ntwo\n',
        'one\ntwo\nnew\nodd\n',
        { 'filter.r.clean': rot13, 'filter.r.smudge': rot13 },
        'f filter=r',
      ),
      shown: ['+arj', '+bqq'],
    },
  ];
  for (const { git, call, pick, shown } of cases) {
    await call('changes.stageLines', await pick('unstaged', 'f', [shown[0]]));
    await call('changes.discardLines', await pick('unstaged', 'f', [shown[1]]));
    expect(onDisk(git).replaceAll('\0', '')).toBe('one\ntwo\nnew\n');
    expect(git.git('status', '-s')).toBe('M  f');
  }
});

test('a discard that would lose what a filter hides is refused', async () => {
  const after = 'secret\na\nb\n';
  const { git, call, pick } = changed(
    'a\n',
    after,
    { 'filter.s.clean': 'grep -v secret' },
    'f filter=s',
  );
  await expect(call('changes.discardLines', await pick('unstaged', 'f', ['+b']))).rejects.toThrow(
    'whole file',
  );
  expect(onDisk(git)).toBe(after);
});

test('hidden white space changes stay as they are on both sides', async () => {
  const { git, call, pick } = changed('a\nb\n', '  a\nnew\n  b\nodd\n');
  const options = { ignoreWhitespace: true };
  await call('changes.stageLines', await pick('unstaged', 'f', ['+new'], options));
  await call('changes.discardLines', await pick('unstaged', 'f', ['+odd'], options));
  expect([staged(git), onDisk(git)]).toEqual(['a\nnew\nb\n', '  a\nnew\n  b\n']);
});

test('new and deleted files come and go with their last line', async () => {
  const { git, call, pick } = changed('a\nb\n', null);
  git.write({ n: 'x\ny\n' });
  await call('changes.stageLines', await pick('untracked', 'n', ['+y']));
  await call('changes.stageLines', await pick('unstaged', 'f', ['-a']));
  expect([staged(git, 'n'), staged(git), git.git('status', '-s')]).toEqual([
    'y\n',
    'b\n',
    'MD f\nAM n',
  ]);
  await call('changes.stageLines', await pick('unstaged', 'f', ['-b']));
  await call('changes.unstageLines', await pick('staged', 'n', ['+y']));
  expect(git.git('status', '-s')).toBe('D  f\n?? n');
  await call('changes.unstageLines', await pick('staged', 'f', ['-a', '-b']));
  await call('changes.discardLines', await pick('unstaged', 'f', ['-b']));
  await call('changes.discardLines', await pick('untracked', 'n', ['+x', '+y']));
  expect([onDisk(git), git.git('status', '-s')]).toEqual(['b\n', ' M f']);
  expectSound(git);
});

test('nothing is done to a file that changed after it was shown', async () => {
  const { git, call, pick } = changed('a\n', 'a\nb\n');
  const lines = await pick('unstaged', 'f', ['+b']);
  git.write({ f: 'a\nc\n' });
  const start = snapshotOf(git);
  const whole = { paths: ['f'], shown: [{ path: 'f', id: lines.after }] };
  for (const name of ['stageLines', 'discardLines', 'unstageLines', 'stage', 'discard']) {
    await expect(call(`changes.${name}`, { ...lines, ...whole })).rejects.toMatchObject({
      code: 'changed-meanwhile',
    });
  }
  expect(snapshotOf(git)).toEqual(start);
});

test('a file whose encoding changed is taken only whole', async () => {
  const { call, pick } = changed('a\n', iconv.encode('a\nb\n', 'utf-16le', { addBOM: true }));
  await expect(call('changes.stageLines', await pick('unstaged', 'f', ['+b']))).rejects.toThrow(
    'encoding has changed',
  );
});
