import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { open, refFiles } from '../store/support';
import { plaitGit } from '../support/cli';
import { newFormatRepository } from '../support/fixtures';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';

const template = new TestRepository(tempFolder());
template.write({
  'hooks/pre-commit': '#!/bin/sh\n',
  'info/exclude': '*.o\n',
  config: '[from]\n\ttemplate = yes\n',
});
const env = { ...isolatedEnv(), GIT_TEMPLATE_DIR: template.path };

/** Paths, modes and contents. Git has changed the order of settings over the years. */
function contents({ path: root }: TestRepository) {
  return readdirSync(root, { recursive: true })
    .sort()
    .map((path) => {
      const stats = statSync(join(root, path));
      const text = stats.isFile()
        ? readFileSync(join(root, path), 'utf8').replaceAll(root, '')
        : '';
      return [path, stats.mode.toString(8), text.split('\n').sort()];
    });
}

test.each([
  ['init'],
  ['init -q -b topic/one deep/er'],
  ['init --bare x.git'],
  ['init --object-format=sha256'],
  ['init --template='],
  ['init --bare --shared x.git'],
  ['init --shared=0640'],
  ['-c init.defaultBranch=trunk init'],
  ['--git-dir=apart init'],
  ['--git-dir=apart --work-tree=. init'],
  ['init -b one', 'init -b two'],
  ['init', 'init --object-format=sha256'],
])('%s', async (...commands) => {
  const [ours, theirs] = [0, 1].map(() => new TestRepository(tempFolder(), env));
  for (const args of commands.map((command) => command.split(' '))) {
    const [actual, expected] = [await plaitGit(ours, args), theirs.run(args)];
    expect([actual.status, actual.stdout.replace(ours.path, theirs.path)]).toEqual([
      expected.status,
      expected.stdout,
    ]);
  }
  expect(contents(ours)).toEqual(contents(theirs));
});

test('Git commits in a new repository, and a second init changes nothing', async () => {
  const repo = new TestRepository(tempFolder());
  await plaitGit(repo, ['init']);
  repo.commit('one', { file: '1', '.git/info/exclude': 'mine\n' });
  repo.git('fsck', '--strict');
  const before = refFiles(join(repo.path, '.git'));
  expect((await plaitGit(repo, ['init', '--bare', '.git'])).stdout).toContain('Reinitialized');
  expect(refFiles(join(repo.path, '.git'))).toEqual(before);
});

test('a bad name or format creates nothing', async () => {
  const repo = new TestRepository(tempFolder());
  for (const command of [
    'init -b a..b new',
    'init --shared=0400 new',
    '-c init.defaultRefFormat=x init new',
  ]) {
    expect((await plaitGit(repo, command.split(' '))).status).toBe(128);
  }
  expect(readdirSync(repo.path)).toEqual([]);
});

test('reftable is laid out as current Git lays it out', async () => {
  const repo = new TestRepository(tempFolder());
  await plaitGit(repo, ['init', '-b', 'main', '--ref-format=reftable', '--object-format=sha256']);
  const [ours, theirs] = [repo, newFormatRepository('reftable-sha256')].map(({ path }) =>
    refFiles(join(path, '.git')),
  );
  expect([ours.HEAD, ours['refs/heads']]).toEqual([theirs.HEAD, theirs['refs/heads']]);
  expect(ours.config).toBe(theirs.config.slice(0, theirs.config.indexOf('[maintenance]')));
  expect(open(repo).refs.head()).toEqual({ branch: 'refs/heads/main', id: null });
});
