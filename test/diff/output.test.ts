import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { absentVersion, changeBetween } from '../../core/diff/change';
import { blobReader } from '../../core/diff/content';
import { FileDiffer } from '../../core/diff/file-diff';
import { writeChanges } from '../../core/diff/output';
import { seededRandom } from '../support/random';
import { seed, times, Trees, type File, type Options, type Snapshot } from './support';

const body = (word: string, count = 30) => times(count, (index) => `${word} ${index}\n`).join('');

function everyKindOfChange(idLength: number): Snapshot[] {
  const module = (digit: string): File => ['160000', digit.repeat(idLength)];
  const before: Snapshot = {
    'a b.txt': 'one\n',
    'bin/changed': '\0one',
    'bin/gone': '\0gone',
    'bin/mode': '\0mode',
    'bin/moved': `\0${body('binary')}`,
    'bin/was text': 'text\n',
    'caf\xc3\xa9 \xe6\x97\xa5\xe6\x9c\xac': 'one\n',
    crlf: 'a\r\n\r\nb\r\n',
    'deep/old/name.c': body('moved'),
    emptied: 'something\n',
    'empty gone': '',
    'folder/inside': 'inside\n',
    link: ['120000', 'here'],
    mode: 'same\n',
    'mode and text': 'a\n',
    module: module('1'),
    'module gone': module('2'),
    'module to file': module('3'),
    newline: 'a\nb',
    'not utf-8 \xff': '\xff\xfe\n',
    'old "quoted"': body('quoted'),
    script: body('script'),
    source: body('copied'),
    spaces: 'a b\n',
    'to link': 'file\n',
  };
  const after: Snapshot = {
    '-dash\ttab\nline\\': 'odd\n',
    'a b.txt': 'two\n',
    'bin/changed': '\0other',
    'bin/mode': ['100755', '\0mode'],
    'bin/new': '\0new',
    'bin/to': `\0${body('binary')}`,
    'bin/was text': '\0',
    'caf\xc3\xa9 \xe6\x97\xa5\xe6\x9c\xac': 'two\n',
    copy: body('copied'),
    crlf: 'a\r\n\r\nc\r\n',
    'deep/new/name.c': `${body('moved')}more\n`,
    emptied: '',
    folder: 'now a file\n',
    link: ['120000', 'there'],
    mode: ['100755', 'same\n'],
    'mode and text': ['100755', 'b\n'],
    module: module('4'),
    'module new': module('5'),
    'module to file': 'file\n\n',
    newline: 'a\nb\n\nc',
    'new "quoted"': body('quoted'),
    'new link': ['120000', 'away'],
    'not utf-8 \xff': '\xfe\xff\n',
    'run/script': ['100755', body('script')],
    source: body('copied', 200),
    spaces: 'a  b\n',
    'to link': ['120000', 'file'],
  };
  return [before, after];
}

describe('every kind of change', () => {
  const git = Trees.create();
  let trees: string[];
  beforeAll(() => void (trees = git.store(...everyKindOfChange(40))));

  test.each<[string, Options]>([
    ['-p', { patch: true }],
    ['-p -w --stat', { patch: true, ignoreWhitespace: 'all', stat: {} }],
    ['-p --text --numstat', { patch: true, text: true, numstat: true }],
    ['-p --full-index', { patch: true, fullIndex: true }],
    ['-p --no-prefix', { patch: true, oldPrefix: '', newPrefix: '' }],
    ['-p --src-prefix=x"/ --dst-prefix=y', { patch: true, oldPrefix: 'x"/', newPrefix: 'y' }],
    ['--raw', { list: 'raw' }],
    ['--raw -p --abbrev=9', { list: 'raw', patch: true, abbreviateRaw: true, abbrev: 9 }],
    ['--raw -p -z', { list: 'raw', patch: true, nulTerminated: true }],
    ['--name-only', { list: 'name-only' }],
    ['--name-status', { list: 'name-status' }],
    ['--name-status -z', { list: 'name-status', nulTerminated: true }],
    ['--numstat -z', { numstat: true, nulTerminated: true }],
    ['--shortstat', { shortstat: true }],
    ['--compact-summary', { stat: { compactSummary: true } }],
    ['--stat=50,12,9', { stat: { width: 50, nameWidth: 12, count: 9 } }],
    ['--summary', { summary: true }],
    [
      '--raw --numstat --stat --shortstat --summary -p',
      { list: 'raw', numstat: true, stat: {}, shortstat: true, summary: true, patch: true },
    ],
  ])('%s', (flags, options) => {
    git.expectSame(trees, `-r --no-renames ${flags}`, options);
    git.expectSame(trees.slice().reverse(), `-r -M ${flags}`, { ...options, renames: {} });
    git.expectSame(trees, `-r -C ${flags}`, { ...options, renames: { find: 'copies' } });
  });

  test.each([
    ['core.quotePath', 'false'],
    ['diff.suppressBlankEmpty', 'true'],
    ['core.bigFileThreshold', '300'],
  ])('%s = %s', (key, value) => {
    git.git('config', key, value);
    git.expectSame(trees, '-r -p --stat=200', { patch: true, stat: { width: 200 } });
    git.git('config', '--unset', key);
  });
});

test('every kind of change, with SHA-256', () => {
  const git = Trees.create('--object-format=sha256');
  const trees = git.store(...everyKindOfChange(64));
  git.expectSame(trees, '--raw -p -M', { list: 'raw', patch: true, renames: {} });
});

test('statistics fit any width as in Git', () => {
  const git = Trees.create();
  const random = seededRandom(seed);
  const path = () =>
    times(1 + random.below(5), () => random.pick(['a', 'ab', 'b', 'long-name'])).join('/');
  const snapshots = times(30, () => {
    const sides: Snapshot[] = [{}, {}];
    times(1 + random.below(5), (index) => {
      const size = () => random.below(random.pick([3, 40, 1200]));
      const start = random.chance(0.15) ? '\0' : '';
      const shared = start + body(`file ${index}`, size());
      const name = `${path()}/${index}`;
      sides[0][name] = shared + body('old', size());
      sides[1][random.chance(0.5) ? name : `${path()}/${index}`] =
        `${shared}new\n${body('new', size())}`;
    });
    return sides;
  });
  const trees = git.store(...snapshots.flat());
  snapshots.forEach((_, index) => {
    // Git prints stray bytes for a name narrower than its three dots.
    const some = (limit: number) => (random.chance(0.5) ? 0 : 3 + random.below(limit));
    const stat = { width: some(150), nameWidth: some(40), graphWidth: some(40), count: some(2) };
    const flags = `--stat=${stat.width},${stat.nameWidth},${stat.count} --stat-graph-width=${stat.graphWidth}`;
    const options = { stat, summary: true, renames: { threshold: 0.1 } };
    git.expectSame(trees.slice(2 * index, 2 * index + 2), `-r -M1 --summary ${flags}`, options);
  });
});

test('lists leave out edits that are ignored, as in Git since 2.52', () => {
  const git = Trees.create();
  const trees = git.store({ real: 'a\n', spaces: 'a\n' }, { real: 'b\n', spaces: ' a\n' });
  expect(git.ours(trees, { list: 'name-only', ignoreWhitespace: 'all' })).toBe('real\n');
});

test('prints working files and unmerged paths', () => {
  const git = Trees.create();
  git.commit('first', { edited: 'one\n' });
  git.write({ edited: 'two\n' });
  const before = { path: 'edited', mode: 0o100644, id: git.git('rev-parse', ':edited') };
  const after = { ...before, id: git.git('hash-object', 'edited'), inWorkTree: true };
  git.gitWithInput(`100644 ${before.id} 2\tunmerged\n`, 'update-index', '--index-info');
  const absent = absentVersion({ ...before, path: 'unmerged' });

  const print = (changes: Parameters<typeof writeChanges>[1], options: Options) =>
    git.open((repository) => {
      const blobs = blobReader(repository.objects);
      const read = (file: typeof after) =>
        file.inWorkTree ? Buffer.from('two\n') : blobs.read(file);
      const differ = new FileDiffer(repository, {
        reader: { read, size: (it) => read(it).length },
      });
      let output = '';
      writeChanges(differ, changes, options, (bytes) => (output += bytes));
      return output;
    });
  const options: Options = { list: 'raw', numstat: true, stat: {}, patch: true };
  const flags = ['--raw', '--numstat', '--stat', '-p'];
  expect(print([changeBetween(before, after)], options)).toBe(
    git.run(['diff-files', ...flags, 'edited']).stdout,
  );
  // Git 2.39 alone forgets the newline after "Unmerged".
  expect(print([{ status: 'U', before: absent, after: absent }], options)).toBe(
    git
      .run(['diff-index', '--cached', ...flags, 'HEAD'])
      .stdout.replace(/\| Unmerged\n?/, '| Unmerged\n'),
  );
});

test('prints a submodule that has changes of its own', () => {
  const git = Trees.create();
  git.git('init', '-q', 'module');
  const module = new Trees(join(git.path, 'module'));
  const before = { path: 'module', mode: 0o160000, id: module.commit('inner', { file: 'a\n' }) };
  git.commit('outer');
  module.write({ file: 'b\n' });
  let output = '';
  git.open((repository) => {
    const changes = [changeBetween(before, { ...before, isDirty: true })];
    const options = { stat: {}, patch: true };
    writeChanges(new FileDiffer(repository), changes, options, (bytes) => (output += bytes));
  });
  expect(output).toContain('-dirty');
  expect(output).toBe(git.run(['diff', '--stat', '-p']).stdout);
});
