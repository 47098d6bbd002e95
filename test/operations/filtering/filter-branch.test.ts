import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { undo } from '../../../core/operations/journal/undo';
import { openRepository } from '../../../core/store/repository';
import { plaitGit } from '../../support/cli';
import { leakyProject } from '../../support/filtered-project';
import { expectSound, snapshotOf } from '../../support/snapshot';
import { gitFilters, resultIn } from './support';

const all = ['--', '--all'];
const scenarios: Record<string, string[]> = {
  'an index filter, pruning and tags': [
    ...['--index-filter', 'git rm -q --cached --ignore-unmatch secret.env', '--prune-empty'],
    ...['--tag-name-filter', 'cat', ...all],
  ],
  'tree, env and message filters that share what the setup defines': [
    ...['--setup', 'turns=0; shout() { tr a-z A-Z; }'],
    ...[
      '--tree-filter',
      'mkdir moved && mv README.md moved; echo "*" >.gitignore; turns=$((turns+1))',
    ],
    ...[
      '--env-filter',
      'GIT_COMMITTER_NAME="Zoë $turns"; GIT_AUTHOR_DATE="2001-02-03 04:05:06 +0700"',
    ],
    ...['--msg-filter', 'shout; printf "was %s" $GIT_COMMIT', '--original', 'refs/old', 'side'],
  ],
  'a subdirectory': ['--subdirectory-filter', 'lib/deep/', '--tag-name-filter', 'cat', ...all],
  'a commit filter with its helpers, on a range, renaming tags': [
    '--commit-filter',
    'if [ "$GIT_AUTHOR_EMAIL" = old@example.com ]; then skip_commit "$@"; else git_commit_non_empty_tree "$@"; fi',
    ...['--tag-name-filter', 'sed s/^/new-/', 'main~3..main'],
  ],
  'parent, tree and index filters together, with paths': [
    ...[
      '--parent-filter',
      'sed "s/^\\$/-p $(git rev-parse main~5)/"',
      '--tree-filter',
      'echo x >>log',
    ],
    ...['--index-filter', 'git rm -q --cached README.md', 'main', '--', 'secret.env'],
  ],
};

test.each(Object.entries(scenarios))('gives the same refs as Git for %s', async (_, args) => {
  const [ours, theirs] = [leakyProject(), leakyProject()];
  const before = snapshotOf(ours);
  gitFilters(theirs, ...args);
  const { status, stderr } = await plaitGit(ours, ['filter-branch', ...args]);
  expect(status, stderr).toBe(0);
  expect(resultIn(ours)).toEqual(resultIn(theirs));
  expectSound(ours);
  const repository = openRepository(ours.path, { env: ours.env });
  undo(repository);
  repository.close();
  expect(snapshotOf(ours)).toEqual(before);
});

test('a failing filter moves no ref and leaves no folder', async () => {
  const git = leakyProject();
  const before = snapshotOf(git);
  for (const [args, message] of [
    [['--tree-filter', 'echo seen; test ! -d lib'], 'The tree filter failed with status 1'],
    [['--env-filter', 'exit 0'], 'The env filter ended the shell'],
    [['--parent-filter', 'echo nonsense'], "Give a tree, then each parent as '-p"],
    [['--msg-filter', 'cat; echo x', '--tag-name-filter', 'echo one'], 'Two tags would both'],
  ] as const) {
    const { status, stdout, stderr } = await plaitGit(git, ['filter-branch', ...args]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    if (args[0] === '--tree-filter') expect(stdout).toBe('seen\n'.repeat(3));
  }
  expect(snapshotOf(git)).toEqual(before);
  expect(existsSync(join(git.path, '.git-rewrite'))).toBe(false);
});

test('guards backups, other folders and local changes', async () => {
  const git = leakyProject();
  const filter = (...args: string[]) => plaitGit(git, ['filter-branch', ...args]);
  const reword = ['--msg-filter', 'echo same'];
  expect((await filter('main..main')).status).toBe(2);
  expect((await filter('main~1')).stderr).toContain('no ref to rewrite');
  expect((await filter('-f', '-d', 'lib')).stderr).toContain('It holds other files');
  expect((await filter('-f', '--original', 'refs/heads')).stderr).toContain('folder of their own');
  expect((await filter(...reword, 'side~1..side')).stdout).toBe(
    "Ref 'refs/heads/side' was rewritten\n",
  );
  expect((await filter(...reword)).stderr).toContain('Overwrite it with -f');
  expect((await filter('-f', ...reword, 'main~1..main')).status).toBe(0);
  expect(git.git('for-each-ref', '--format=%(refname)', 'refs/original')).toBe(
    'refs/original/refs/heads/main',
  );
  git.write({ 'lib/a.js': 'edited\n' });
  expect((await filter('-f', ...reword)).stderr).toContain("uncommitted changes in 'lib/a.js'");
});

test('replace does as Git does', async () => {
  const [ours, theirs] = [leakyProject(), leakyProject()];
  const [root, side] = ours.git('rev-parse', 'main~5', 'side').split('\n');
  for (const git of [ours, theirs]) git.write({ '.git/info/grafts': `# why\n${side} ${root}\n` });
  const env = { GIT_EDITOR: 'sed -i -e s/README/READYOU/ -e s/again/anew/' };
  for (const command of [
    ...['--convert-graft-file', '--convert-graft-file', 'main side', 'main side', 'v1 side'],
    ...['-f --graft main side v1', '--graft light light~1', '--edit main^{tree}', '--format=long'],
    ...['-f --edit main', '--edit light', '-d side nothing side', 'main', '--format=medium -l *'],
  ]) {
    const args = ['replace', ...command.split(' ')];
    const { status, stdout } = theirs.run(args, { env });
    expect(await plaitGit(ours, args, { env }), command).toMatchObject({ status, stdout });
  }
  const circle = await plaitGit(ours, [
    'replace',
    ours.git('rev-parse', `replace/${ours.git('rev-parse', 'main')}`),
    'main',
  ]);
  expect(circle.stderr).toContain('replacing itself');
  expectSound(ours);
});
