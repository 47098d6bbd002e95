import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { plaitGit } from '../support/cli';
import { clonedProject, lines } from '../support/cloned-project';
import { TestRepository } from '../support/git';
import { Twins } from '../support/twins';

let twins: Twins;
beforeEach(() => void (twins = new Twins(clonedProject())));
afterEach(() => twins.expectSound());

function conflict() {
  twins.both((it) => it.commit('Clash', { a: lines('main') }));
  twins.git('merge topic');
}

test('switch goes to branches, commits and back', async () => {
  await twins.same('switch topic', 'switch -', 'switch main', 'switch --detach v1', 'switch -d');
  await twins.same('switch main', 'switch --detach', 'switch remote-only', 'switch -q main');
  expect(await twins.refused('switch v1')).toContain('--detach');
  await twins.refused('switch nothing');
});

test('switch makes branches', async () => {
  await twins.same('switch -c one', 'switch -c two v1', 'switch -C two topic', 'switch -C one');
  await twins.same('switch -c three origin/main', 'switch --no-track -c four origin/main');
  await twins.same(
    'switch -t origin/remote-only',
    'switch -t -c five main',
    'switch --orphan bare',
  );
  await twins.same('switch -c still-bare', 'switch main');
  for (const name of ['one', 'a..b', 'one/two', 'HEAD']) await twins.refused(`switch -c ${name}`);
});

test('local changes are carried, or refuse the switch, or are discarded', async () => {
  twins.write({ b: 'mine\n', added: 'x\n' });
  twins.git('add added');
  await twins.same('switch topic', 'checkout main', 'checkout');
  twins.write({ a: 'mine\n', new: 'in the way\n' });
  expect(await twins.refused('switch -c other topic')).toMatch(/changes to 'a'.*'new'/);
  await twins.same('switch -f topic');
  twins.write({ b: 'again\n' });
  await twins.same('checkout -f');
});

test('checkout takes the forms of switch', async () => {
  await twins.same('checkout topic', 'checkout -', 'checkout v1', 'checkout HEAD', 'checkout main');
  await twins.same(
    'checkout remote-only',
    'checkout -b one',
    'checkout -B one main',
    'checkout topic --',
  );
  await twins.same(
    'checkout -q --detach main',
    'checkout origin/main',
    'checkout -q --orphan root',
  );
  await twins.refused('checkout nothing');
});

test('a branch that another worktree has is refused', async () => {
  twins.git('worktree add -q ../other topic');
  expect(await twins.refused('switch topic')).toContain('/other');
  await twins.same('switch --ignore-other-worktrees topic');
});

test('a merge holds switch back, and checkout until it is resolved', async () => {
  conflict();
  expect(await twins.refused('switch topic')).toContain('merge is in progress');
  await twins.refused('checkout topic');
  await twins.refused('checkout a');
  await twins.same('checkout --ours a', 'restore --theirs a', 'checkout -f topic');
});

test('post-checkout is told of each move, and gives the exit status', async () => {
  twins.both((it) => it.addHook('post-checkout', 'echo "$@" >>.git/told; exit 1'));
  await twins.same('switch topic', 'switch -c one', 'checkout main -- a');
  expect(twins.read('.git/told')).toBe(readFileSync(`${twins.judge.path}/.git/told`, 'utf8'));
});

test('a locked HEAD refuses the switch before any file changes', async () => {
  twins.ours.write({ '.git/HEAD.lock': '' });
  expect((await plaitGit(twins.ours, ['switch', 'topic'])).status).toBe(128);
  expect(twins.ours.git('status', '--porcelain')).toBe('');
});

test('files are restored from the index and from commits', async () => {
  twins.write({ a: 'staged\n', b: null, added: 'x\n' });
  twins.git('add a added');
  twins.write({ a: 'working\n' });
  await twins.same(
    'restore a',
    'checkout b',
    'restore --staged a added',
    'restore -s topic a new dir',
  );
  await twins.same(
    'restore -SW .',
    'checkout topic -- .',
    'checkout --no-overlay v1 .',
    'restore -S -s topic a',
  );
  for (const command of ['restore x', 'restore -S x', 'checkout topic -- x'])
    await twins.refused(command);
});

test.each(['soft', 'mixed', 'hard', 'merge', 'keep'])('reset --%s', async (mode) => {
  twins.write({ b: 'mine\n', added: 'x\n' });
  twins.git('add added');
  await twins.same(`reset --${mode} topic`, `reset --${mode}`, `reset -q --${mode} ORIG_HEAD`);
  twins.write({ b: 'in the way\n' });
  await twins.run(`reset --${mode} v1`);
  twins.git('reset --hard origin/main');
  conflict();
  await twins.same(`reset --${mode}`);
});

test('reset unstages paths, also before the first commit', async () => {
  twins.write({ a: 'x\n', b: 'x\n', added: 'x\n' });
  twins.git('add .');
  await twins.same('reset a', 'reset -- added nothing', 'reset topic -- new', 'reset -q HEAD b');
  await twins.refused('reset nothing');
  twins = new Twins(TestRepository.init());
  twins.write({ a: 'a\n', b: 'b\n' });
  twins.git('add .');
  await twins.same('reset a', 'reset', 'reset --hard');
});
