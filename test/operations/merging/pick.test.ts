import { expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import { expectSameFiles, forked, resolve } from './support';

const stateFiles = [
  'MERGE_MSG',
  ...['todo', 'opts', 'head', 'abort-safety'].map((name) => `sequencer/${name}`),
];

test('picks and reverts as Git does', async () => {
  const twins = forked();
  twins.git('merge -q left');
  twins.git('tag merged');
  for (const command of [
    'revert --no-edit -m 1 merged',
    'cherry-pick -m 1 merged',
    'cherry-pick -x -s topic~2..topic',
    'cherry-pick -e right left',
    'cherry-pick -n left right',
    'cherry-pick -X theirs topic~2',
    'cherry-pick --keep-redundant-commits start',
    'cherry-pick --ff merged -m 1',
    'revert -n start',
    'revert -s start',
    'revert topic~2',
    'cherry-pick merged',
  ]) {
    await twins.same(command);
    expectSameFiles(twins, ...stateFiles);
    twins.git('reset -q --hard start');
  }
  twins.expectSound();
});

test.each(['--continue', '--skip', '--abort', '--quit'])(
  'a series is shared with git: %s',
  async (ending) => {
    const twins = forked();
    const begin = 'cherry-pick -x -X patience left topic~2 topic';
    twins.git(begin);
    resolve(twins);
    await twins.same(`cherry-pick ${ending}`);
    expectSameFiles(twins, ...stateFiles);
    twins.git('reset -q --hard start');
    await twins.same(begin);
    expectSameFiles(twins, ...stateFiles);
    resolve(twins);
    twins.git(`cherry-pick ${ending}`);
    await twins.same('rev-parse HEAD');
  },
);

test('stops at a pick that changes nothing, or drops it', async () => {
  const twins = forked();
  await twins.run('cherry-pick start left');
  await twins.run('cherry-pick --continue');
  await twins.same('cherry-pick --skip');
  await plaitGit(twins.ours, ['cherry-pick', '--empty=drop', 'left', 'right']);
  expect(twins.ours.git('log', '--format=%s', 'start..')).toBe('Add right\nAdd left');
  expect(twins.read('.git/sequencer/todo')).toBeNull();
});

test('a step that local changes refuse is tried again, not passed over', async () => {
  const { ours } = forked();
  ours.write({ right: 'in the way\n' });
  expect((await plaitGit(ours, ['cherry-pick', 'left', 'right'])).stderr).toContain('in the way');
  ours.write({ right: null });
  await plaitGit(ours, ['cherry-pick', '--continue']);
  expect(ours.git('log', '--format=%s', 'start..')).toBe('Add right\nAdd left');
});

test('a revert of a revert is a reapplication', async () => {
  const { ours } = forked();
  await plaitGit(ours, ['revert', 'HEAD']);
  await plaitGit(ours, ['revert', 'HEAD']);
  expect(ours.git('log', '-1', '--format=%s')).toBe('Reapply "Change f on main"');
});

test('continuing keeps the lines of a message that look like comments', async () => {
  const { ours } = forked();
  const message = 'Change f\n\n#12 asked for it.';
  const id = ours.git('commit-tree', '-p', 'old', '-m', message, 'topic^{tree}');
  await plaitGit(ours, ['cherry-pick', id]);
  ours.git('add', 'f');
  await plaitGit(ours, ['cherry-pick', '--continue']);
  expect(ours.git('log', '-1', '--format=%B').trimEnd()).toBe(message);
});
