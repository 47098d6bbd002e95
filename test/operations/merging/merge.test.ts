import { expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import { snapshotOf } from '../../support/snapshot';
import { expectSameFiles, forked, resolve } from './support';

const stateFiles = ['MERGE_MSG', 'MERGE_MODE', 'SQUASH_MSG', 'MERGE_AUTOSTASH'];

test('merges as Git does, with its messages and reflogs', async () => {
  const twins = forked();
  for (const command of [
    'old',
    '--no-ff --signoff left',
    'left right',
    '--log v1 origin/left',
    '-s ours --log=1 topic~1 left',
    '-X theirs topic',
    '-s subtree -m Mine --no-stat left',
    '--no-commit --no-ff v1',
    '--squash left',
    '--squash topic',
    'topic',
  ]) {
    await twins.same(`merge ${command}`);
    expectSameFiles(twins, ...stateFiles);
    twins.git('reset -q --hard start');
  }
  twins.expectSound();
});

test('fast-forwards, unless told otherwise', async () => {
  const twins = forked();
  twins.git('checkout -q old');
  for (const command of [
    'merge left',
    'merge --squash left',
    'merge left right',
    '-c merge.ff=false merge left',
  ]) {
    await twins.same(command);
    twins.git('reset -q --hard start~');
  }
  twins.git('config branch.old.mergeOptions --no-ff');
  await twins.same('merge left');
});

test('finishes what git began, and the reverse', async () => {
  const twins = forked();
  twins.git('config rerere.enabled true');
  twins.git('merge topic');
  await twins.run('merge --continue');
  resolve(twins);
  await twins.same('merge --continue');
  twins.git('reset -q --hard start');
  await twins.same('merge topic');
  expect(twins.read('f')).toBe('both\n');
  resolve(twins);
  twins.git('merge --continue');
  await twins.same('merge topic');
});

test('refuses with nothing changed, and an abort restores everything', async () => {
  const twins = forked();
  const { ours } = twins;
  const refuses = async (command: string, cause: RegExp) => {
    const before = snapshotOf(ours);
    const { status, stderr } = await plaitGit(ours, command.split(' '));
    expect([status > 0, stderr]).toEqual([true, expect.stringMatching(cause)]);
    expect(snapshotOf(ours)).toEqual(before);
  };
  await refuses('merge --ff-only left', /fast-forward is not possible/);
  await refuses('merge --verify-signatures left', /no good signature/);
  await refuses('merge --abort', /No merge/);
  await refuses(
    `merge ${ours.git('commit-tree', '-m', 'Root', 'left^{tree}')}`,
    /no commit in common/,
  );
  ours.write({ f: 'mine\n', left: 'untracked\n', notes: 'staged\n' });
  await refuses('merge topic', /Your changes to 'f'/);
  await refuses('merge --autostash left', /Untracked files/);
  ours.git('add', 'notes');
  await refuses('merge right', /Staged changes to 'notes'/);

  const local = () => [
    ours.git('status', '-s'),
    ours.git('diff'),
    ours.git('diff', '--cached'),
    ours.git('stash', 'list'),
  ];
  const before = local();
  expect((await plaitGit(ours, ['merge', '--autostash', 'topic'])).status).toBe(1);
  await plaitGit(ours, ['merge', '--abort']);
  expect(local()).toEqual(before);
});

test('shares the autostash with git', async () => {
  const twins = forked();
  twins.write({ notes: 'mine\n' });
  await twins.same('merge --autostash left');
  await twins.run('merge --autostash topic');
  expectSameFiles(twins, 'MERGE_AUTOSTASH');
  resolve(twins);
  await twins.same('merge --continue');
  expect(twins.read('notes')).toBe('mine\n');
  twins.git('merge --autostash --no-commit right');
  await twins.same('merge --quit');
});

test('runs the hooks, and leaves a refused merge staged', async () => {
  const twins = forked();
  for (const name of ['pre-merge-commit', 'prepare-commit-msg', 'commit-msg', 'post-merge']) {
    twins.both((git) =>
      git.addHook(name, `echo ${name} "$@" >>.git/ran; test ! -f .git/refuse-${name}`),
    );
  }
  await twins.same('merge left', 'merge --no-verify right');
  twins.git('reset -q --hard start');
  twins.write({ '.git/refuse-commit-msg': '' });
  expect(await twins.refused('merge left')).toContain('commit-msg hook');
  expectSameFiles(twins, 'ran', ...stateFiles);
});

test('keeps a signed tag in the merge, even where it could fast-forward', async () => {
  const twins = forked();
  const signature = '-----BEGIN PGP SIGNATURE-----\n\nabc\n-----END PGP SIGNATURE-----\n';
  const tag = `object ${twins.ours.git('rev-parse', 'left')}\ntype commit\ntag sent\ntagger T <t@example.com> 1 +0000\n\nPlease pull\n${signature}`;
  twins.both((git) => git.git('update-ref', 'refs/sent', git.gitWithInput(tag, 'mktag')));
  twins.git('checkout -q old');
  await twins.same('-c gpg.program=false merge --edit refs/sent');
  expect(twins.ours.git('cat-file', 'commit', 'HEAD')).toContain('mergetag object');
});

test('merges the upstream by default, and into a branch with no commits', async () => {
  const twins = forked();
  twins.git('remote add origin ../origin');
  twins.git('branch -u origin/left');
  await twins.same('merge');
  twins.git('switch -q --orphan fresh');
  await twins.same('merge topic');
});
