import { expect, test } from 'vitest';
import { undo } from '../../core/operations/journal/undo';
import { openRepository } from '../../core/store/repository';
import { fileText, ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { fail, Pair, succeed } from './pair';
import { TestRepository } from '../support/git';

test('a pull fast-forwards, merges, rebases or refuses as Git does', async () => {
  const served = new ServedProject().withHistory();
  const pair = await Pair.clone(`file://${served.path}`);
  const diverge = (name: string) => {
    served.grow('main');
    pair.both((it) => it.commit(name, { [name]: name }));
  };
  served.grow('main');
  const { actual, expected } = await pair.same('pull');
  expect(actual.stdout).toBe(expected.stdout);
  await pair.same('pull');
  diverge('one');
  expect((await pair.same('pull')).actual.stderr).toContain('Choose how to join them');
  await pair.same('pull --ff-only', 'pull --no-rebase --log');
  expect(pair.ours.git('log', '-1', '--format=%s')).toMatch(/^Merge branch 'main' of file:/);
  served.grow('side', 1, 'light');
  pair.git('config pull.rebase false');
  await pair.same('pull -X ours origin side');
  pair.git('reset -q --hard origin/main');
  diverge('two');
  pair.git('config branch.main.rebase true');
  pair.both((it) => it.write({ two: 'unsaved' }));
  await succeed(pair.ours, 'pull --autostash');
  pair.judge.git('pull', '--autostash');
  expect(pair.ours.git('rev-parse', 'HEAD')).toBe(pair.judge.git('rev-parse', 'HEAD'));
  expect(pair.ours.git('status', '--short')).toBe(' M two');
  pair.git('checkout -q two');
  // The commit that the upstream drops must not come back.
  served.grow('main', 1, 'main~1');
  await succeed(pair.ours, 'pull');
  pair.judge.git('pull');
  expect(pair.ours.git('rev-parse', 'HEAD')).toBe(pair.judge.git('rev-parse', 'HEAD'));
  expect(pair.ours.git('rev-list', '--count', 'origin/main..')).toBe('1');
  expectSound(pair.ours);
});

test('a pull stops at a conflict, or before a file in its way, and can be undone', async () => {
  const served = new ServedProject().withHistory();
  const pair = await Pair.clone(served.path);
  const { ours } = pair;
  served.grow('main');
  pair.both((it) => it.write({ 'main.txt': fileText(11).replace('new', 'mine') }));
  expect((await pair.same('pull')).actual.stderr).toContain('main.txt');
  pair.both((it) => it.commit('Mine'));
  const before = ours.git('for-each-ref');
  served.grow('topic');
  await pair.same('pull --no-rebase');
  expect(ours.git('status', '--short')).toContain('UU main.txt');
  expect(await fail(ours, 'pull')).toContain('merge');
  const repository = openRepository(ours.path, { env: ours.env });
  undo(repository);
  repository.close();
  expect(ours.git('for-each-ref')).toBe(before);
  expect(ours.git('status', '--short')).toBe('');
  ours.git('switch', '-q', '-c', 'alone');
  expect(await fail(ours, 'pull')).toContain('alone follows no branch');
  const unborn = TestRepository.init();
  await succeed(unborn, `pull ${served.path} topic`);
  expect(unborn.git('rev-parse', 'main')).toBe(served.git('rev-parse', 'topic'));
});
