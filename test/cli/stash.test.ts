import { mkdirSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { undo } from '../../core/operations/journal/undo';
import { applyStash } from '../../core/operations/stash/apply';
import { switchStashing } from '../../core/operations/stash/carry';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { clonedProject, lines } from '../support/cloned-project';
import { tempFolder, TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { snapshotOf } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { Twins } from '../support/twins';
import { inTestWorktree, seeds } from '../support/worktree';

let twins: Twins;
beforeEach(() => void (twins = new Twins(clonedProject())));
afterEach(() => twins.expectSound());

function work() {
  twins.write({ a: lines('', '', '', 'staged'), added: 'added\n' });
  twins.git('add a added');
  twins.write({
    a: lines('', '', '', 'staged', '', '', 'not'),
    'dir/c': null,
    'un/tracked': 'u\n',
    'x.o': 'o\n',
  });
}

const pushes = [
  'stash',
  'stash -u',
  'stash push -a -m Named',
  'stash -k',
  'stash -- a',
  'stash push -u un dir',
  'stash push -k a',
];

test.each(pushes)('%s makes the commits that Git makes, and pops', async (push) => {
  work();
  await twins.same(push);
  twins.git('reset --hard');
  await twins.same(push.includes('-u') ? 'stash pop' : 'stash pop --index');
});

test('stashes are listed, shown, applied and dropped', async () => {
  await twins.same('stash', 'stash list');
  await twins.refused('stash pop');
  work();
  await twins.same('stash create note', 'stash -u', 'switch -d topic');
  twins.write({ b: 'second\n' });
  await twins.same('stash -m Second', 'stash apply 1');
  await twins.refused('stash -- nothing');
  await twins.same('stash -u');
  const readings = [
    'list',
    'list --format=%H:%gd:%gs',
    'show',
    'show -p 1',
    'show -u --name-status stash@{2}',
    'show --only-untracked',
  ];
  for (const rest of readings) await expectSameAsGit(twins.ours, `stash ${rest}`);
  await twins.same(
    'stash drop stash@{1}',
    'stash branch rescued 1',
    'stash store -m Again stash',
    'stash clear',
  );
});

test('-u records that nothing was untracked, and clears empty folders', async () => {
  twins.write({ a: 'edited\n' });
  twins.both(({ path }) => mkdirSync(`${path}/empty/inside`, { recursive: true }));
  await twins.same('stash -u', 'stash pop');
});

test('a conflict keeps the stash, and leaves what Git leaves', async () => {
  twins.write({ a: lines('mine'), b: 'clean\n', 'dir/c': 'edited\n', extra: 'x\n' });
  await twins.same('stash -u', 'switch topic', 'stash pop');
  expect(twins.read('a')).toContain('>>>>>>> Stashed changes');
  await twins.refused('stash');
  await twins.refused('stash apply');
});

test('files in the way refuse an apply before anything changes', async () => {
  work();
  await twins.same('stash -u');
  const id = twins.ours.git('rev-parse', 'stash');
  for (const path of ['a', 'un/tracked']) {
    twins.ours.git('reset', '-q', '--hard');
    twins.ours.write({ [path]: 'later\n' });
    const before = snapshotOf(twins.ours);
    expect(() => inTestWorktree(twins.ours, (it) => applyStash(it, id))).toThrow(`'${path}'`);
    expect(snapshotOf(twins.ours)).toEqual(before);
  }
});

test('a stash never takes away what it does not hold', async () => {
  twins.ours.git('update-index', '--assume-unchanged', 'a');
  twins.ours.write({ a: 'private\n', b: null });
  twins.ours.write({ 'b/draft': 'only copy\n' });
  expect((await plaitGit(twins.ours, ['stash'])).stderr).toContain("'b/draft'");
  expect((await plaitGit(twins.ours, ['stash', '-u'])).status).toBe(0);
  expect([twins.read('a'), twins.read('b')]).toEqual(['private\n', 'b2\n']);
  expect((await plaitGit(twins.ours, ['stash', 'pop'])).status).toBe(0);
  expect(twins.read('b/draft')).toBe('only copy\n');
});

test('a change outside the sparse checkout comes back as a file', async () => {
  twins.write({ 'dir/c': 'edited\n' });
  await twins.same('stash');
  twins.git('sparse-checkout set --no-cone /a');
  await twins.same('stash pop -q');
  expect(twins.read('dir/c')).toBe('edited\n');
});

test('stashes and branches work on reftable', async () => {
  const test = new TestRepository(tempFolder());
  const run = async (command: string) => {
    const { status, stdout, stderr } = await plaitGit(test, command.split(' '));
    expect(status, stderr).toBe(0);
    return stdout;
  };
  test.write({ a: 'a\n' });
  for (const command of ['init -b main --ref-format=reftable', 'add a', 'commit -m Start'])
    await run(command);
  for (const name of ['one', 'two', 'three']) {
    test.write({ a: name });
    await run(`stash -m ${name}`);
  }
  for (const command of ['stash drop 1', 'switch -c topic', 'branch -m other', 'stash pop'])
    await run(command);
  expect(await run('stash list')).toBe('stash@{0}: On main: one\n');
  expect(await run('diff')).toContain('+three');
  expect(await run('branch')).toBe('  main\n* other\n');
});

const carryToTopic = () =>
  inTestWorktree(twins.ours, (worktree) =>
    switchStashing(
      worktree,
      { kind: 'branch', name: 'topic' },
      { message: 'Carried', carry: true },
    ),
  );

test('changes that block a switch are carried, staged as they were', () => {
  work();
  twins.ours.git('restore', 'dir/c');
  expect(carryToTopic().conflicts).toEqual([]);
  expect(twins.read('a')).toBe(lines('topic', '', '', 'staged', '', '', 'not'));
  expect(twins.ours.git('status', '-sb', '--show-stash')).toBe('## topic\nMM a\nA  added\n?? un/');
  expect(twins.ours.git('stash', 'list')).toBe('');
});

test('an untracked file that the other branch has too is carried into a conflict', () => {
  twins.write({ new: 'mine\n' });
  expect(carryToTopic().conflicts).toEqual(['new']);
  expect(twins.read('new')).toMatch(/^<+ .*\nnew\n=+\nmine\n>+/);
  expect(twins.ours.git('show', 'stash:new')).toBe('mine');
});

test.each(seeds(sweep(1, 2)))(
  'random commands end as with Git, and each can be undone (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const path = () => random.pick(['a', 'b', 'new', 'dir/c']);
    const place = () => random.pick(['main', 'topic', 'v1', 'origin/remote-only']);
    const commands = [
      () => `checkout -q ${place()}`,
      () => `checkout -qB ${random.pick(['one', 'topic'])} ${place()}`,
      () => `reset -q --${random.pick(['soft', 'mixed', 'hard', 'merge', 'keep'])} ${place()}`,
      () => `restore ${random.pick(['-S', '-W', '-SW'])} -s ${place()} ${path()}`,
      () => random.pick(['stash -q', 'stash -qk']),
      () => random.pick(['stash pop -q', 'stash apply -q', 'stash drop']),
    ];
    for (let step = 0; step < 16; step++) {
      if (random.chance(0.6))
        twins.write({ [path()]: lines(...Array(random.below(8)).fill(''), `edit ${step}`) });
      if (random.chance(0.3) || twins.ours.git('ls-files', '-u')) twins.git('add -A');
      const command = random.pick(commands)();
      const before = snapshotOf(twins.ours);
      const trial = new Twins(twins.ours).ours;
      await twins.run(command);
      await plaitGit(trial, command.split(' '));
      if (JSON.stringify(snapshotOf(trial)) === JSON.stringify(before)) continue;
      inTestWorktree(trial, ({ repository }) => undo(repository));
      expect(snapshotOf(trial), command).toEqual(before);
    }
  },
);
