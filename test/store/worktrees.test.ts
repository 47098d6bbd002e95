import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renameRef } from '../../core/store/refs/ref-maintenance';
import { updateRef } from '../../core/store/refs/ref-transaction';
import {
  createWorktree,
  forgetWorktree,
  lockWorktree,
  pruneWorktrees,
  unlockWorktree,
} from '../../core/store/worktree-admin';
import { findWorktree, listWorktrees, worktreesUsingBranch } from '../../core/store/worktrees';
import { newFormatRepository } from '../support/fixtures';
import { TestRepository } from '../support/git';
import { failureOf, open } from './support';

function sample() {
  const repo = TestRepository.init();
  const id = repo.commit('one', { 'in/file': '1', 'out/file': '2' });
  repo.git('branch', 'topic');
  return Object.assign(repo, { id, repository: open(repo) });
}

function expectListedAsGit(repo: TestRepository, cwd = '.') {
  const blocks = listWorktrees(open(repo, { cwd })).map(
    ({ path, head, isBare, lockReason, pruneReason }) => {
      const state = isBare
        ? 'bare'
        : `HEAD ${head.id}\n${head.branch ? `branch ${head.branch}` : 'detached'}`;
      const notes = [
        lockReason !== null && `locked ${lockReason}`.trim(),
        pruneReason && `prunable ${pruneReason}`,
      ];
      return [`worktree ${path}`, state, ...notes.filter(Boolean), ''].join('\n');
    },
  );
  expect(blocks.join('\n')).toBe(repo.git('-C', cwd, 'worktree', 'list', '--porcelain'));
}

test('worktrees that Git made are listed as Git lists them', () => {
  const repo = sample();
  repo.git('worktree', 'add', '-q', '--lock', '--reason', 'on a stick', '../b', 'topic');
  repo.git('worktree', 'add', '-q', '--detach', '../a');
  repo.git('worktree', 'add', '-q', '../gone');
  repo.write({ '../gone': null });
  repo.git('clone', '-q', '--bare', '.', '../bare.git');
  repo.git('-C', '../bare.git', 'worktree', 'add', '-q', '../of-bare');
  for (const cwd of ['.', '../a', '../bare.git', '../of-bare']) expectListedAsGit(repo, cwd);
});

test('Git works in worktrees that we made, whatever their names', () => {
  const repo = sample();
  createWorktree(repo.repository, '../x/my work', { target: 'refs/heads/topic' });
  const second = createWorktree(repo.repository, '../y/my work', repo.id);
  expect(second).toMatchObject({
    id: 'my-work1',
    head: { branch: null, id: repo.id },
    lockReason: null,
  });
  repo.git('-C', '../x/my work', 'reset', '-q', '--hard');
  repo.git('-C', '../x/my work', 'commit', '-q', '--allow-empty', '-m', 'there');
  expect(repo.git('log', '-1', '--format=%s', 'topic')).toBe('there');
  expect(findWorktree(repo.repository, 'y/my work').id).toBe('my-work1');
  expect(findWorktree(repo.repository, 'my work')).toBeNull();
  expectListedAsGit(repo);
  repo.git('fsck');
});

test('a refused worktree leaves nothing', () => {
  const repo = sample();
  expect(failureOf(() => createWorktree(repo.repository, 'in', repo.id)).code).toBe(
    'already-exists',
  );
  expect(failureOf(() => createWorktree(repo.repository, '../new/w', '1'.repeat(40))).code).toBe(
    'missing-object',
  );
  expect(readdirSync(join(repo.path, '..'))).toEqual(['repo']);
  expect(listWorktrees(repo.repository)).toHaveLength(1);
});

test('a new worktree is as sparse as the one it came from', () => {
  const repo = sample();
  repo.git('sparse-checkout', 'set', 'in');
  createWorktree(open(repo), '../sparse', repo.id);
  repo.git('-C', '../sparse', 'reset', '-q', '--hard');
  expect(readdirSync(join(repo.path, '../sparse')).sort()).toEqual(['.git', 'in']);
});

test('relative links', () => {
  const repo = sample();
  const repository = open(repo, { configOverrides: ['worktree.useRelativePaths'] });
  const { path } = createWorktree(repository, '../near', repo.id);
  expect(readFileSync(join(path, '.git'), 'utf8')).toBe('gitdir: ../repo/.git/worktrees/near\n');
  expect(open(repo, { cwd: '../near' }).config.getBoolean('extensions.relativeWorktrees')).toBe(
    true,
  );
  expect(path).toBe(join(repo.path, '../near'));
});

test('a lock keeps a missing worktree from being pruned or forgotten', () => {
  const repo = sample();
  const { repository } = repo;
  const current = () => findWorktree(repository, 'away');
  repo.git('worktree', 'add', '-q', '../away');
  lockWorktree(repository, current(), 'travelling');
  repo.write({ '../away': null });
  expectListedAsGit(repo);
  expect(pruneWorktrees(repository)).toEqual([]);
  expect(failureOf(() => forgetWorktree(current())).message).toContain('travelling');
  expect(failureOf(() => forgetWorktree(listWorktrees(repository)[0])).code).toBe('bad-argument');
  unlockWorktree(current());
  expect(pruneWorktrees(repository, { unusedSince: 1000 })).toEqual([]);
  expect(pruneWorktrees(repository, { dryRun: true })).toHaveLength(1);
  expect(pruneWorktrees(repository)).toHaveLength(1);
  expect(existsSync(join(repo.path, '.git/worktrees'))).toBe(false);
});

test('a branch is in use while checked out or bisected, and a rename carries its worktree', () => {
  const repo = sample();
  const users = (name) =>
    worktreesUsingBranch(repo.repository, `refs/heads/${name}`).map(({ id }) => id);
  repo.git('worktree', 'add', '-q', '../linked', 'topic');
  renameRef(repo.repository, 'refs/heads/topic', 'refs/heads/renamed', { message: 'renamed' });
  expect(repo.git('-C', '../linked', 'branch', '--show-current')).toBe('renamed');
  repo.git('bisect', 'start');
  repo.git('checkout', '-q', '--detach');
  expect([users('topic'), users('renamed'), users('main')]).toEqual([[], ['linked'], [null]]);
});

test('with reftable, a worktree has a stack of its own for HEAD and bisect refs', () => {
  const repo = new TestRepository(newFormatRepository('reftable').path);
  const repository = open(repo);
  const { id } = repository.refs.head();
  const { gitDir } = createWorktree(repository, '../linked', { target: 'refs/heads/many/b1' });
  const linked = open(repo, { cwd: '../linked' });
  updateRef(linked, { name: 'HEAD', to: id, message: 'moved' });
  updateRef(linked, { name: 'refs/bisect/bad', to: id });
  expect(readFileSync(join(gitDir, 'HEAD'), 'utf8')).toBe('ref: refs/heads/.invalid\n');
  expect(repository.refs.resolve('refs/heads/many/b1')).toBe(id);
  expect([linked, repository].map(({ refs }) => refs.list('refs/bisect/').length)).toEqual([1, 0]);
  expect(repository.refs.reflog('worktrees/linked/HEAD').at(-1).message).toBe('moved');
  expect(repository.refs.reflog('HEAD').at(-1).message).not.toBe('moved');
});
