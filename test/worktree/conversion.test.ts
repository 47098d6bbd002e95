import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { resetToTree } from '../../core/worktree/checkout';
import { readStatus } from '../../core/worktree/status';
import { bundleWithEngine } from '../support/bundle';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { filesOf, inTestWorktree, stage, stateOf, twinOf } from '../support/worktree';

const distrust = { policy: { isTrusted: () => false } };

function removeFiles(repository: TestRepository) {
  for (const name of Object.keys(filesOf(repository))) {
    rmSync(join(repository.path, name), { recursive: true, force: true });
  }
}

function resetToHead(repository: TestRepository, options = {}) {
  const tree = repository.git('rev-parse', 'HEAD^{tree}');
  inTestWorktree(repository, (worktree) => resetToTree(worktree, tree), options);
}

/** Stages everything, then checks it out afresh, with Git in one copy and Plait in another. */
function expectSameBothWays(repository: TestRepository) {
  const twin = twinOf(repository);
  twin.git('add', '-A');
  stage(repository);
  expect(stateOf(repository).index).toBe(stateOf(twin).index);
  for (const each of [repository, twin]) {
    each.git('commit', '-qm', 'converted', '--allow-empty');
    removeFiles(each);
  }
  twin.git('reset', '-q', '--hard');
  resetToHead(repository);
  expect(filesOf(repository)).toEqual(filesOf(twin));
}

describe('line ends', () => {
  const contents = [
    'a\nb\n',
    'a\r\nb\r\n',
    'a\r\nb\n',
    'a\rb\r\n',
    'a\0\r\n\n',
    'a\r\n\x1a',
    '\x01\r\n',
    'a',
    '',
    '\r\r\n',
  ];
  const rules = [
    '!text',
    'text',
    '-text',
    'text=auto',
    'eol=crlf',
    'text=auto eol=crlf',
    'text=auto eol=lf',
    'crlf=input',
    'binary eol=crlf',
  ];
  const attributes = rules.map((rule, at) => `r${at}-* ${rule}\n`).join('');
  const files = (name: string, extra = '') =>
    Object.fromEntries(
      rules.flatMap((_, rule) =>
        contents.map((text, at) => [`r${rule}-${name}${at}`, extra + text]),
      ),
    );

  test.each(['core.autocrlf=false', 'core.autocrlf=true', 'core.autocrlf=input', 'core.eol=crlf'])(
    'with %s, new files and files committed unconverted go as in Git',
    async (setting) => {
      const repository = TestRepository.init();
      repository.commit('as they are', { ...files('edited'), ...files('kept') });
      repository.git('config', ...setting.split('='));
      repository.write({
        '.gitattributes': attributes,
        ...files('edited', 'more\r\n'),
        ...files('kept'),
        ...files('new'),
      });
      await expectSameAsGit(repository, 'ls-files --eol -co');
      expectSameBothWays(repository);
    },
  );

  test('core.safecrlf refuses just what Git refuses, and otherwise warns', () => {
    const repository = TestRepository.init();
    repository.write({ '.gitattributes': attributes, ...files('new') });
    const warnings: string[] = [];
    const twin = twinOf(repository);
    stage(repository, [], { onWarning: (message) => warnings.push(message) });
    const essence = (text: string) => text.match(/'r\S+', \w+ will be replaced by \w+/g);
    expect(essence(warnings.join())).toEqual(essence(twin.run(['add', '.']).stderr));
    repository.git('config', 'core.safecrlf', 'true');
    repository.write({ 'r1-mixed': 'a\r\nb\n' });
    expect(() => stage(repository, ['r1-mixed'])).toThrow(/core\.safecrlf/);
  });

  test('attributes that a checkout removes do not apply to it', () => {
    const repository = TestRepository.init();
    repository.commit('plain', { a: 'a\n' });
    repository.commit('converted', { '.gitattributes': 'a eol=crlf', a: 'b\r\n' });
    repository.git('reset', '-q', '--soft', 'HEAD~');
    resetToHead(repository);
    expect(filesOf(repository)).toEqual({ a: 'a\n' });
  });

  test('a file that differs only in converted line ends is not a change', () => {
    const repository = TestRepository.init();
    repository.commit('one', { '.gitattributes': '* text=auto', a: 'a\n' });
    repository.write({ a: 'a\r\n' });
    expect(inTestWorktree(repository, readStatus).unstaged).toEqual([]);
  });
});

describe('encodings and ident', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  const encoded = {
    'UTF-16': utf16('\ufeffé\r\n'),
    'utf-16': utf16('\ufeffé\r\n').swap16(),
    'UTF-16BE': utf16('é\r\n').swap16(),
    'UTF-16LE-BOM': utf16('\ufeff😀\r\n'),
    'UTF-32LE': Buffer.from('e9000000', 'hex'),
    'SHIFT-JIS': Buffer.from('93fa967b0d0a', 'hex'),
    'windows-1252': Buffer.from('80e9', 'hex'),
  };

  test('go both ways as in Git', () => {
    const repository = TestRepository.init();
    const rules = Object.keys(encoded).map(
      (name, at) => `e${at} eol=crlf working-tree-encoding=${name}\n`,
    );
    repository.write(
      Object.fromEntries(Object.values(encoded).map((data, at) => [`e${at}`, data])),
    );
    repository.commit('unexpanded', { old: '$Id: abc $ $Id: other tool 1.2 $ $Id:x$ $Id:$' });
    repository.git('rm', '-q', '--cached', 'e*');
    repository.write({
      '.gitattributes': `${rules.join('')}id ident eol=crlf\n`,
      id: '$Id$ $Id: x y $ $Id:\n$ $Id $ $Id$\n',
    });
    expectSameBothWays(repository);
  });

  test.each([
    ['UTF-16', utf16('no mark'), /no byte order mark/],
    ['UTF-16LE', utf16('\ufeffmark'), /starts with a byte order mark/],
    ['SHIFT-JIS', Buffer.from('93', 'hex'), /not valid/],
    ['nonesuch', Buffer.from('x'), /does not know/],
  ])('content that is not %s is never staged', (name, data, message) => {
    const repository = TestRepository.init();
    repository.write({ '.gitattributes': `f working-tree-encoding=${name}`, f: data });
    expect(() => stage(repository)).toThrow(message);
    expect(repository.run(['add', 'f']).status).not.toBe(0);
    expect(repository.git('ls-files')).toBe('');
  });
});

describe('filters', () => {
  function filtered(settings: Record<string, string>) {
    const repository = TestRepository.init();
    for (const [name, value] of Object.entries(settings))
      repository.git('config', `filter.x.${name}`, value);
    repository.write({
      '.gitattributes': '*.x filter=x eol=crlf',
      "it's $(a).x": 'secret\r\n',
      plain: 'plain',
    });
    return repository;
  }

  test('clean and smudge run as in Git, with %f quoted', () => {
    expectSameBothWays(filtered({ clean: 'tr a-z A-Z; echo %f 100%%', smudge: 'sed 1s/^/-/' }));
  });

  test('a filter that is not set up is passed over only when config says so', () => {
    expect(() => stage(filtered({}))).toThrow("needs the filter 'x', which is not set up");
    expectSameBothWays(filtered({ required: 'false' }));
  });

  test.each([
    { clean: 'echo broken >&2; false' },
    { clean: 'no-such-program' },
    { required: 'true' },
    { process: 'true' },
    { process: 'echo nonsense; cat' },
    {
      process:
        "printf '0016git-filter-server\\n000eversion=2\\n00000015capability=clean\\n00000011status=abort\\n0000'; cat >/dev/null",
    },
  ])('nothing is staged when the filter fails: %o', (settings) => {
    const repository = filtered(settings);
    expect(() => stage(repository)).toThrow(expect.objectContaining({ code: 'filter-failed' }));
    expect(repository.git('ls-files')).toBe('');
  });

  test('a required smudge that fails changes no file; an optional one warns', () => {
    const repository = filtered({ clean: 'cat', smudge: 'false', required: 'true' });
    repository.commit('one', { a: 'old' });
    repository.write({ a: 'edited', "it's $(a).x": null });
    const before = stateOf(repository);
    expect(() => resetToHead(repository)).toThrow(/failed to smudge/);
    expect(stateOf(repository)).toEqual(before);
    repository.git('config', 'filter.x.required', 'false');
    const warnings: string[] = [];
    resetToHead(repository, { onWarning: (message: string) => warnings.push(message) });
    expect([warnings.length, filesOf(repository).a]).toEqual([1, 'old']);
  });

  test('before trust nothing runs: status says what it could not judge, and writes are refused', () => {
    const repository = filtered({ clean: 'touch .git/ran; cat', smudge: 'touch .git/ran; cat' });
    repository.commit('one');
    repository.git('config', 'core.fsmonitor', 'touch .git/ran');
    repository.write({ "it's $(a).x": 'other!\r\n', plain: 'edited', '.git/ran': null });
    const tree = repository.git('rev-parse', 'HEAD^{tree}');
    const status = inTestWorktree(repository, readStatus, distrust);
    expect(status.unjudged).toMatchObject([{ path: "it's $(a).x", reason: { code: 'untrusted' } }]);
    expect(status.unstaged.map(({ after }) => after.path)).toEqual(['plain']);
    expect(() => stage(repository, [], distrust)).toThrow(/Trust the repository/);
    expect(() => inTestWorktree(repository, (it) => resetToTree(it, tree), distrust)).toThrow(
      /Trust/,
    );
    expect(filesOf(repository).plain).toBe('edited');
    expect(existsSync(join(repository.path, '.git/ran'))).toBe(false);
  });
});

describe.skipIf(spawnSync('git', ['lfs', 'version']).status !== 0)('git-lfs', () => {
  function lfsRepository() {
    const repository = TestRepository.init();
    repository.git('config', 'filter.lfs.process', 'git-lfs filter-process');
    repository.git('config', 'filter.lfs.required', 'true');
    const big = Buffer.from(Array.from({ length: 300_000 }, (_, at) => (at * at) % 251));
    repository.write({
      '.gitattributes': '*.bin filter=lfs -text',
      'big.bin': big,
      'd/é =.bin': 'small',
      'empty.bin': '',
    });
    return repository;
  }

  test('stores pointers and restores content through the process protocol', () => {
    const repository = lfsRepository();
    const files = filesOf(repository);
    expectSameBothWays(repository);
    expect(repository.git('cat-file', 'blob', 'HEAD:big.bin')).toMatch(
      /^version .*\noid sha256:.*\nsize 300000$/,
    );
    expect(filesOf(repository)).toEqual(files);
    repository.write({ 'd/é =.bin': 'small', 'big.bin': 'changed' });
    expect(inTestWorktree(repository, readStatus).unstaged.map(({ after }) => after.path)).toEqual([
      'big.bin',
    ]);
  });

  test('works from a CommonJS bundle in a worker thread', async () => {
    const bundle = await bundleWithEngine(`
      import { readIndex } from 'core/store/index-file';
      import { openRepository } from 'core/store/repository';
      import { withWorktree } from 'core/worktree/worktree';
      const repository = openRepository('.');
      withWorktree(repository, {}, (worktree) => {
        const converter = worktree.converter(readIndex(repository));
        console.log(converter.toBlob('a.bin', Buffer.from('abc')).toString());
      });`);
    const repository = lfsRepository();
    const start = 'new (require("node:worker_threads").Worker)(process.argv[1])';
    const output = execFileSync(process.execPath, ['-e', start, bundle], {
      cwd: repository.path,
      env: repository.env,
    });
    expect(output.toString()).toContain('size 3');
  });
});
