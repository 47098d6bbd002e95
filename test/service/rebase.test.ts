import { beforeAll, expect, test } from 'vitest';
import { stepsToRun } from '../../core/service/model/rebase-steps';
import {
  copyOf,
  isRebasing,
  project,
  rebaseWith,
  resolveAll,
  textOf,
  withList,
} from '../operations/rebase/support';
import type { TestRepository } from '../support/git';
import { expectSound, filesIn } from '../support/snapshot';
import { windowOn } from './changes-support';

let start: TestRepository;
beforeAll(() => void (start = project()));

const subjects = (git: TestRepository, range: string) =>
  git.git('log', '--reverse', '--format=%s', range).split('\n');

/** `changes` are by subject. */
async function arranged(
  git: TestRepository,
  range: object,
  changes = {},
  order = (steps) => steps,
) {
  const { call } = windowOn(git);
  const outline = await call('rebase.outline', range);
  const planned = order(
    outline.steps.map((step) => ({ ...step, ...changes[step.commit?.subject] })),
  );
  const seen = { tip: outline.tip, base: outline.base?.id };
  const input = { ...range, ...seen, steps: stepsToRun(planned), title: 'Rewrite' };
  const keyOf = (subject: string) =>
    outline.steps.find((step) => step.commit?.subject === subject).key;
  return {
    outline,
    keyOf,
    call,
    foresee: () => call('rebase.forecast', input),
    run: () => call('rebase.start', input),
  };
}

const from = (git: TestRepository, name: string) => ({
  from: [git.git('rev-parse', name)],
  keepsMerges: true,
  updateRefs: true,
});

test('the forecast writes nothing, and names the very commits that are then made', async () => {
  const git = copyOf(start);
  git.git('update-ref', 'refs/remotes/origin/topic', 'three');
  const before = filesIn(git.path);
  const conflicting = await arranged(git, { onto: 'refs/heads/main' });
  expect(conflicting.outline.alreadyUpstream).toMatchObject([{ subject: 'Add c' }]);
  expect(await conflicting.foresee()).toMatchObject({
    published: { count: 3, branches: ['origin/topic'] },
    conflicts: [{ path: 'f' }],
    fates: {
      [conflicting.keyOf('Change f')]: { fate: 'conflicts', paths: ['f'] },
      [conflicting.keyOf('Add d')]: { fate: 'empty' },
    },
  });
  const edited = await arranged(git, from(git, 'one'), { 'Change f': { verb: 'edit' } });
  expect((await edited.foresee()).published.count).toBe(2);
  const late = await arranged(git, from(git, 'one'), { 'Add c': { verb: 'drop' } });
  expect((await late.foresee()).published.count).toBe(0);
  const { foresee, run } = await arranged(git, { onto: 'refs/tags/calm', updateRefs: true });
  const { result } = await foresee();
  expect(filesIn(git.path)).toEqual(before);
  await run();
  expect(result.map(({ id }) => id)).toEqual(git.git('rev-list', 'calm..').split('\n'));
  expect(result.find(({ id }) => id === git.git('rev-parse', 'stacked')).branches).toEqual([
    'refs/heads/stacked',
  ]);
  await (await arranged(git, { onto: 'refs/tags/calm', autosquash: true })).run();
  expect(git.git('log', '-1', '--format=%B', 'HEAD~2')).toBe('Add a\n\nMore on a.\n');
});

test('rewording keeps a resolved merge, comment-like lines, and what is staged', async () => {
  const git = copyOf(start);
  git.run(['merge', 'main']);
  git.commit('Merge main', { f: 'merged\n' });
  git.write({ notes: 'staged\n' });
  git.git('add', 'notes');
  git.write({ notes: 'unstaged\n' });
  git.addHook('commit-msg', 'echo "Change-Id: 1" >> "$1"');
  const tree = git.git('rev-parse', 'HEAD^{tree}');
  await (
    await arranged(git, from(git, 'two'), { 'Change f': { message: 'Café\n\n#7\n\n' } })
  ).run();
  expect(git.git('log', '-1', '--format=%B', 'stacked~')).toBe('Caf\xc3\xa9\n\n#7\nChange-Id: 1\n');
  expect(git.git('rev-parse', 'HEAD^{tree}', 'HEAD^2')).toBe(
    `${tree}\n${git.git('rev-parse', 'main')}`,
  );
  expect(git.git('status', '-s')).toBe('MM notes');
  expectSound(git);
});

test('a commit is split by files, or by hand', async () => {
  const git = copyOf(start);
  const firstPart = { paths: ['notes'], message: 'Notes' };
  await (await arranged(git, from(git, 'base'), { Base: { verb: 'split', firstPart } })).run();
  expect(git.git('log', '--format=%s', '--name-only', 'HEAD~6')).toBe('Base\n\nf\nNotes\n\nnotes');
  const { run, call } = await arranged(git, from(git, 'HEAD~3'), { 'Add b': { verb: 'split' } });
  expect((await run()).result.kind).toBe('staged');
  expect((await call('operation.status')).rebase.stop).toBe('split');
  git.git('commit', '-qm', 'Half of b');
  git.write({ 'src/b': 'b\nb\n' });
  git.git('add', 'src/b');
  await call('operation.end', { how: 'continue' });
  expect(subjects(git, 'HEAD~5..stacked')).toEqual(['Half of b', 'Add b']);
});

test('staged changes are folded in, and unstaged ones stay', async () => {
  const git = copyOf(start);
  git.write({ 'src/b': 'staged\n' });
  git.git('add', 'src/b');
  git.write({ 'src/b': 'unstaged\n' });
  const withStaged = (steps) =>
    steps.flatMap((step) =>
      step.commit?.subject === 'Add b' ? [step, { key: 99, verb: 'staged', text: '' }] : step,
    );
  const { run, foresee } = await arranged(git, from(git, 'three'), {}, withStaged);
  expect(await foresee()).toMatchObject({ conflicts: [], stashedCount: 0 });
  git.addHook('pre-rebase', 'test -e .git/allowed');
  await expect(run()).rejects.toThrow('pre-rebase');
  expect(git.git('status', '-s')).toBe('MM src/b');
  git.write({ '.git/allowed': '' });
  await run();
  expect([git.git('show', 'stacked:src/b'), git.git('status', '-s')]).toEqual([
    'staged',
    ' M src/b',
  ]);
  expect(subjects(git, 'base..')).toEqual(subjects(git, 'base..six'));
});

test('the new message of a skipped commit lands on no other, and Git can carry on', async () => {
  const changes = { 'Change f': { verb: 'reword', message: 'New words' } };
  const skipped = copyOf(start);
  const { run, call } = await arranged(skipped, { onto: 'refs/heads/main' }, changes);
  await run();
  const continued = copyOf(skipped);
  await call('operation.end', { how: 'skip' });
  expect(subjects(skipped, 'main..')).toEqual(['Add a', 'Add b', 'squash! Add a']);
  resolveAll(continued);
  await rebaseWith('git', continued, '--continue');
  expect(subjects(continued, 'main..')).toEqual(['Add a', 'New words', 'Add b', 'squash! Add a']);
});

test('a command found on disk runs only once the user has agreed to it', async () => {
  const git = copyOf(start);
  await rebaseWith('git', git, '-i calm', withList('break', 'exec touch .git/ran', 'pick one'));
  const { call } = windowOn(git);
  const { commands } = (await call('operation.status')).rebase;
  await expect(call('operation.end', { how: 'continue' })).rejects.toThrow('touch .git/ran');
  expect(textOf(git, '.git/ran')).toBeNull();
  await call('operation.end', { how: 'continue', commands });
  expect([textOf(git, '.git/ran'), isRebasing(git)]).toEqual(['', false]);
});

test('what cannot be done is said first', async () => {
  const git = copyOf(start);
  await expect(arranged(git, from(git, 'calm'))).rejects.toThrow('not on the current branch');
  const stray = await arranged(git, from(git, 'six'), { 'squash! Add a': { verb: 'squash' } });
  expect((await stray.foresee()).problem.message).toContain('none before it');
  const { run } = await arranged(git, { onto: 'refs/tags/calm' });
  git.commit('Later');
  await expect(run()).rejects.toThrow('has moved');
});

test('a preview gone stale loses no commit', async () => {
  const git = copyOf(start);
  git.git('branch', 'line', 'three');
  const rewound = await arranged(git, { onto: 'refs/heads/line' }, { 'Add d': { verb: 'drop' } });
  git.git('branch', '-f', 'line', 'base');
  await rewound.run();
  expect(subjects(git, 'base..')).toEqual(['Add a', 'Change f', 'Add b', 'Add c', 'squash! Add a']);
  const { run } = await arranged(git, from(git, 'one'), { 'Change f': { verb: 'drop' } });
  const later = git.git('commit-tree', '-p', 'stacked', '-m', 'Later', 'stacked^{tree}');
  git.git('branch', '-f', 'stacked', later);
  await expect(run()).rejects.toThrow('stacked has moved');
  expect(git.git('rev-parse', 'stacked')).toBe(later);
});

test('what a merge changed of its own survives a change before it', async () => {
  const git = copyOf(start);
  git.git('merge', '-q', '--no-commit', 'calm');
  git.commit('Merge calm', {
    a: 'a\nmore\nadapted\n',
    e: 'adapted\n',
    notes: null,
    'notes.d/new': 'new\n',
  });
  const merged = git.git('rev-parse', 'HEAD');
  const clashing = await arranged(git, from(git, 'six'), { 'squash! Add a': { verb: 'drop' } });
  expect((await clashing.foresee()).conflicts).toMatchObject([{ path: 'a' }]);
  await (await arranged(git, from(git, 'three'), { 'Add b': { verb: 'drop' } })).run();
  expect(git.git('diff', '--name-status', merged)).toBe('D\tsrc/b');
});

test('the new message of a merge that is left out lands on no other commit', async () => {
  const git = copyOf(start);
  git.git('checkout', '-qb', 'side');
  git.commit('Aside', { aside: 'aside\n' });
  git.git('checkout', '-q', 'topic');
  git.git('merge', '-q', '--no-ff', '-m', 'Join', 'side');
  const changes = { Aside: { verb: 'drop' }, Join: { verb: 'reword', message: 'New words' } };
  await (await arranged(git, from(git, 'six'), changes)).run();
  expect(git.git('rev-parse', 'HEAD')).toBe(git.git('rev-parse', 'six'));
});
