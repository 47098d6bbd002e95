import { beforeAll, expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import type { TestRepository } from '../../support/git';
import { snapshotOf } from '../../support/snapshot';
import { expectUndoAndRedo, titlesOf, undoIn } from '../journal/support';
import { copyOf, project, rebaseWith, resolveAll, textOf, withList } from './support';

let start: TestRepository;
beforeAll(() => void (start = project()));

test('a rebase with several stops is one step, also after Git has pruned', async () => {
  const git = copyOf(start);
  git.git('tag', '-d', 'one', 'two', 'three', 'four', 'five', 'six');
  git.write({ notes: 'staged\n' });
  git.git('add', 'notes');
  git.write({ notes: 'unstaged\n' });
  const before = snapshotOf(git);
  const list = ['pick topic~4', 'edit topic~3', 'update-ref refs/heads/stacked', 'pick topic~5'];
  await rebaseWith('plait', git, '-i --autostash main', withList(...list));
  resolveAll(git);
  await rebaseWith('plait', git, '--continue');
  await plaitGit(git, ['tag', 'aside', 'base']);
  git.write({ 'src/b': 'amended\n' });
  await plaitGit(git, ['commit', '-qa', '--amend', '--no-edit']);
  await rebaseWith('plait', git, '--continue');
  expect(titlesOf(git)).toEqual(['Rebase topic onto main', expect.stringContaining('aside')]);
  git.git('tag', '-d', 'aside');
  expectUndoAndRedo(git, before);
});

test('undoing an abort brings back what was resolved', async () => {
  const git = copyOf(start);
  await rebaseWith('plait', git, 'main');
  resolveAll(git);
  const resolved = snapshotOf(git);
  await rebaseWith('plait', git, '--abort');
  undoIn(git);
  expect(snapshotOf(git)).toEqual(resolved);
});

test('the end of a rebase that Git began is not joined to the start of another', async () => {
  const git = copyOf(start);
  await rebaseWith('plait', git, 'main');
  await rebaseWith('git', git, '--abort');
  git.commit('More', { more: 'more\n' });
  await rebaseWith('git', git, 'main');
  await rebaseWith('plait', git, '--skip');
  expect(titlesOf(git)).toEqual(['Skip a step of the rebase', 'Rebase topic onto main']);
});

test('a stash made during a stop is no part of the rebase', async () => {
  const git = copyOf(start);
  await rebaseWith('plait', git, '-i main', withList('edit one'));
  git.write({ a: 'an idea\n' });
  await plaitGit(git, ['stash']);
  await rebaseWith('plait', git, '--continue');
  undoIn(git);
  expect(git.git('rev-parse', 'HEAD')).toBe(git.git('rev-parse', 'six'));
  expect([git.git('status', '-s'), git.git('show', 'stash:a')]).toEqual(['', 'an idea']);
});

test('an import through a stop is one step, which spares an edit that it never took in', async () => {
  const git = copyOf(start);
  const input = `${git.git('format-patch', '--stdout', 'base..three')}\n`;
  git.git('checkout', '-q', 'main');
  const before = snapshotOf(git);
  await plaitGit(git, ['am', '-3'], { input });
  resolveAll(git);
  git.write({ a: 'not committed\n', f: 'nor this\n' });
  await plaitGit(git, ['am', '--continue']);
  expect(() => undoIn(git)).toThrow('has been edited');
  expect(textOf(git, 'a')).toBe('not committed\n');
  git.git('restore', '.');
  expectUndoAndRedo(git, before);
});
