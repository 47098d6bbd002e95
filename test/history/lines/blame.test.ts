import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../../support/cli';
import { editedHistory } from '../../support/edited-history';
import { TestRepository } from '../../support/git';
import { sweep } from '../../support/thorough';

const seeds = Array.from({ length: sweep(4, 40) }, (_, n) => n);

test.each(seeds)('blames and traces lines as Git does in history %i', async (seed) => {
  const { repo, paths } = editedHistory(
    seed,
    60,
    ...(seed === 1 ? ['--object-format=sha256'] : []),
  );
  for (const path of paths) {
    for (const flags of ['', '-w', '-M', '-M5 -w', '-C', '-C20 -C', '-C -C -C', '--first-parent'])
      await expectSameAsGit(repo, `blame --line-porcelain ${flags} HEAD ${path}`.split(/ +/));
    await expectSameAsGit(repo, `blame -p HEAD~4..HEAD -- ${path}`);
    await expectSameAsGit(repo, `blame --incremental HEAD -- ${path}`);
    for (const range of ['3,12', '15,+1', '18,'])
      await expectSameAsGit(repo, `log --format=%s -L${range}:${path}`);
  }
});

describe('on one history', () => {
  let repo: TestRepository;
  let moved: string;
  beforeAll(() => {
    const history = editedHistory(7);
    repo = history.repo;
    moved = history.paths.find((path) => path.startsWith('src/'))!;
    repo.write({ '.mailmap': 'Ada Lovelace <countess@example.com> <ada@example.com>\n' });
  });

  test.each([
    ...['', '-s', '-e', '-l', '-t', '-c', '-f -n', '-b', '--root', '--abbrev=12', '-p -C'],
    ...['--date=short', '--date=raw', '--date=rfc', '--date=default', '--date=format:%Y'],
    ...['-L5,9', '-L9,5', '-L5', '-L,4', '-L7,+3', '-L7,-3', '-L3,8 -L6,12 -L20,21', '-L2,9999'],
    ...['-L/compute/,/return/', '-L20,22 -L/value/,+2', '-L20,22 -L^/value/,+2', '-L:function'],
    ...['-L9999', '-L0,3', '-L3,+0', '-L/nowhere/', '-L:nowhere', '-Lx', '--since=1700100000'],
    ...['HEAD~2', 'HEAD~3..', 'HEAD^!', 'nowhere', '--minimal', '--ignore-rev nowhere'],
  ])('blame %s', async (flags) => {
    await expectSameAsGit(repo, ['blame', ...flags.split(' ').filter(Boolean), '--', 'kept.c']);
  });

  test('takes its operands in each order, from a subfolder', async () => {
    await expectSameAsGit(repo, `blame ${moved.slice(4)}`, { cwd: 'src' });
    await expectSameAsGit(repo, 'blame ../kept.c HEAD~1', { cwd: 'src' });
    await expectSameAsGit(repo, 'blame -- kept.c HEAD~1');
    for (const operand of ['gone.c', 'src', '.mailmap', 'HEAD -- gone.c'])
      await expectSameAsGit(repo, `blame ${operand}`);
  });

  test.each([
    '-L3,9:kept.c',
    '--oneline -n1 -L3,9:kept.c -L20,25:kept.c',
    '-s -L:function:kept.c',
    '-n2 -L/compute/,+9:kept.c',
    '--reverse --no-merges --format=%h -L1,20:kept.c',
    '--first-parent -s --format=%h -L1,20:kept.c',
    '--author=Ada --format=%h -L1,20:kept.c HEAD~5..HEAD',
    '-L1,2:gone.c',
    '-L9999,:kept.c',
    '-L1,2',
  ])('log %s', async (args) => {
    await expectSameAsGit(repo, `log ${args}`);
  });

  test('log -L follows two files at once, and refuses what it cannot show', async () => {
    await expectSameAsGit(repo, `log --oneline -L3,9:${moved} -L5,9:kept.c`);
    for (const extra of [['--stat'], ['HEAD', 'HEAD~1'], ['--', 'kept.c']])
      expect((await plaitGit(repo, ['log', '-L1,2:kept.c', ...extra])).status).toBe(129);
  });
});

test('blames uncommitted lines, through line ends, a staged rename and a merge', async () => {
  const repo = TestRepository.init();
  const text = (...more: string[]) => ['one', 'two', 'three', 'four', 'five', ...more].join('\n');
  symlinkSync('a', join(repo.path, 'link'));
  repo.commit('First', { a: text(), empty: '', 'é b': 'x\n', '.gitattributes': '* text\n' });
  for (const path of ['link', 'empty', 'é b']) await expectSameAsGit(repo, ['blame', '-p', path]);
  repo.write({ a: text('six').replaceAll('\n', '\r\n') });
  await expectSameAsGit(repo, 'blame -s a');
  await expectSameAsGit(repo, 'blame -s --contents - a', { input: 'zero\none\ntwo\n' });
  expect((await plaitGit(repo, ['blame', '-L6', 'a'])).stdout).toMatch(/^0+ \(Not Committed Yet /);
  repo.git('mv', 'a', 'b');
  await expectSameAsGit(repo, 'blame -s b');
  repo.commit('Rename');
  repo.git('switch', '-qc', 'side');
  repo.commit('Side', { b: text('side\n') });
  repo.git('switch', '-q', 'main');
  repo.commit('Main', { b: text('main\n') });
  expect(repo.run(['merge', 'side']).status).toBe(1);
  await expectSameAsGit(repo, 'blame -s b');
});

test('sees through a commit that reformats', async () => {
  const repo = TestRepository.init();
  repo.commit('First', {
    f: '#include "b.h"\nvoid one(int alpha, int beta);\nkeep\nx=compute(1);\n',
  });
  repo.commit('Second', {
    f: '#include "b.h"\n#include "a.h"\nvoid one(int alpha, int beta);\nvoid two(char *gamma);\nkeep\nx=compute(1);\ny=other(2);\n',
  });
  const format = repo.commit('Format', {
    f: '#include "b.h"\n#include "a.h"\nvoid one(int alpha,\n         int beta);\nvoid two(char* gamma);\nkeep\nx = compute(1);\ny = other(2);\n%%\n',
  });
  repo.write({ list: `# Formatting\r\n${format} # all of it\r\n\r\n`, bad: 'abc123\n' });
  repo.git('config', 'blame.markIgnoredLines', 'true');
  repo.git('config', 'blame.markUnblamableLines', 'true');
  const { stdout } = await expectSameAsGit(repo, 'blame -n --ignore-rev HEAD f');
  expect(stdout.match(/^.{0,1}[?*]/gm)).toHaveLength(6);
  await expectSameAsGit(repo, 'blame --ignore-revs-file list f');
  await expectSameAsGit(repo, 'blame --ignore-revs-file gone f');
  expect((await expectSameAsGit(repo, 'blame --ignore-revs-file bad f')).stderr).toContain(
    'Line 1',
  );
  repo.git('config', 'blame.ignoreRevsFile', 'list');
  await expectSameAsGit(repo, 'blame f');
  await expectSameAsGit(repo, ['blame', '--ignore-revs-file', '', 'f']);
});

test('gives the same answers with changed-path filters, over a long stretch', async () => {
  const repo = TestRepository.init();
  let stream = '';
  for (let nth = 0; nth < 450; nth++) {
    const path = nth % 40 === 0 ? 'src/rare' : 'src/busy';
    const text =
      Array.from({ length: 1 + Math.floor(nth / 40) }, (_, line) => `${line}\n`).join('') +
      `${nth}!\n`;
    stream += `commit refs/heads/main\ncommitter A <a@example.com> ${repo.time + nth} +0000\ndata 0\n`;
    stream += `M 644 inline ${path}\ndata ${text.length}\n${text}\n`;
  }
  repo.gitWithInput(stream, 'fast-import', '--quiet');
  repo.git('commit-graph', 'write', '--reachable', '--changed-paths');
  await expectSameAsGit(repo, 'blame -p HEAD -- src/rare');
});
