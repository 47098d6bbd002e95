import { describe, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { isNearerName } from '../support/nearer-names';
import { randomGraph } from '../support/random-graph';
import { sweep } from '../support/thorough';

/** Every commit has a lightweight tag `cN`; every fourth also has an annotated `vN`. */
function releasedGraph(seed: number, skew: boolean) {
  const repo = randomGraph(seed, { skew });
  const ids = repo.git('rev-list', '--all').split('\n');
  const tags = ids.map((id, nth) =>
    nth % 4 === 1
      ? `tag v${nth}\nfrom ${id}\ntagger T <t@example.com> ${1_700_000_000 - nth} +0000\ndata 0\n`
      : '',
  );
  repo.gitWithInput(tags.join(''), 'fast-import', '--quiet');
  // With generation numbers Git does not give up on a commit whose date misleads it.
  repo.git('commit-graph', 'write', '--reachable');
  return { repo, ids };
}

describe.each(Array.from({ length: sweep(2, 40) }, (_, seed) => seed + 1))('graph %i', (seed) => {
  const { repo, ids } = releasedGraph(seed, seed % 2 === 0);

  test('describe', async () => {
    const variants = ['--long', '--first-parent', '--candidates=2', '--abbrev=0', '--exact-match'];
    for (const flags of [...variants, '--tags --match=c?5 --match=v1*', '--all --exclude=c*']) {
      await expectSameAsGit(
        repo,
        `describe --always ${flags} ${ids.join(' ')}`.replace(/--always (?=--exact)/, ''),
      );
    }
  });

  test('name-rev and describe --contains', async () => {
    const git = (args: string[]) => repo.git(...args);
    await expectSameAsGit(repo, `name-rev --refs=refs/heads/* ${ids.join(' ')}`);
    await expectSameAsGit(repo, `name-rev --tags --name-only --refs=v5 --refs=b1 ${ids.join(' ')}`);
    await expectSameAsGit(repo, 'name-rev --annotate-stdin --exclude=[cv]*', {
      input: `${repo.git('log', '--format=see %H, not %T or %h', 'main')}\n`,
    });
    const command = 'describe --always --contains --exclude=c*';
    const args = [...command.split(' '), ...ids];
    const ours = (await plaitGit(repo, args)).stdout.split('\n');
    for (const [at, theirs] of git(args).split('\n').entries()) {
      if (!isNearerName(git, command, ids[at], ours[at], theirs)) expect(ours[at]).toBe(theirs);
    }
  });

  test('--contains and --merged', async () => {
    for (const flags of ['--contains c20', '--no-contains c9 --no-contains c30', '--merged c40']) {
      await expectSameAsGit(repo, `tag ${flags}`);
    }
    await expectSameAsGit(repo, 'tag --no-merged b1 --contains c5');
    await expectSameAsGit(repo, 'branch --contains c55 --no-merged b2');
  });

  test('show-branch', async () => {
    const variants = ['', ' --sparse --more=5 main c40 c50', ' --date-order --sha1-name b1 c45'];
    const others = [' --topics c30 b*', ' --list --current b1', ' --more=9 main', ' --no-name b?'];
    for (const rest of [...variants, ...others, ' --independent c30 b1 c50 main']) {
      await expectSameAsGit(repo, `show-branch${rest}`);
    }
  });
});

test('describe chooses among tags on one commit, and names blobs and changes', async () => {
  const repo = TestRepository.init();
  repo.commit('One', { 'a.txt': 'one\n' });
  await expectSameAsGit(repo, 'describe');
  repo.git('tag', 'light');
  expect((await expectSameAsGit(repo, 'describe')).stderr).toContain('Try --tags');
  repo.git('tag', '-am', 'Old', 'a-old');
  repo.tick();
  repo.git('tag', '-am', 'New', 'b-new');
  repo.git('tag', '-am', 'Tree', 'tree', 'HEAD^{tree}');
  repo.commit('Two', { 'dir/b.txt': 'two\n' });
  repo.git('update-ref', 'refs/tags/renamed', 'a-old');
  for (const rest of ['HEAD^ HEAD', '--dirty', 'HEAD:dir/b.txt', 'tree', '--contains a-old']) {
    await expectSameAsGit(repo, `describe ${rest}`);
  }
  await expectSameAsGit(repo, 'describe --match=renamed HEAD^');
  await expectSameAsGit(repo, 'name-rev tree b-new nothing HEAD^{tree} HEAD');
  await expectSameAsGit(repo, 'name-rev --tags --name-only --no-undefined HEAD');
  repo.write({ 'a.txt': 'changed\n' });
  expect((await expectSameAsGit(repo, 'describe --dirty=+ --abbrev=9')).stdout).toMatch(/\+\n$/);
  repo.write({ '.git/index': 'damaged' });
  await expectSameAsGit(repo, 'describe --broken');
});

test('shortlog', async () => {
  const repo = TestRepository.init();
  const long = 'A long subject, with wörds\tand  gaps, that has to be wrapped more than once over';
  const commits = [
    ['Zoe <zoe@example.com>', '[PATCH 1/2] First\n\nReviewed-by: Al <old@example.com>'],
    ['Al <old@example.com>', `${long}\n\nreviewed-by: a robot\nReviewed-by: Zoe <zoe@example.com>`],
    ['Zoe <other@example.com>', 'Two lines\nof subject'],
    ['Émile <e@example.com>', ''],
  ];
  const stream = commits.map(
    ([who, message], nth) =>
      `commit refs/heads/main\nauthor ${who} ${1_600_000_000 + nth * 4e7} +0000\n` +
      `committer C <c@example.com> ${1_600_000_000 + nth} +0000\ndata <<END\n${message}\nEND\n`,
  );
  repo.gitWithInput(stream.join(''), 'fast-import', '--quiet');
  repo.write({ '.mailmap': 'Alan <al@example.com> <old@example.com>\n' });
  const variants = ['-e', '-sn', '-c', '-w30,2,4', '-w0', '-2 --format=%h:%s', '--author=old@'];
  const groups = ['--group=author --group=trailer:reviewed-by', '-s --date=short --group=%ad'];
  for (const flags of [...variants, ...groups]) {
    expect((await expectSameAsGit(repo, `shortlog ${flags} main`)).stdout).not.toBe('');
  }
  const input = Buffer.from(repo.run(['log', '--no-mailmap', 'main~']).stdout, 'latin1');
  expect((await expectSameAsGit(repo, 'shortlog -ne', { input })).stdout).toContain('Alan');
});
