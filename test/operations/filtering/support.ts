import { expect } from 'vitest';
import type { TestRepository } from '../../support/git';

const quietly = { FILTER_BRANCH_SQUELCH_WARNING: '1' };

export function gitFilters(git: TestRepository, ...args: string[]) {
  const { status, stderr } = git.run(['filter-branch', ...args], { env: quietly });
  expect(status, stderr).toBe(0);
}

/** Git backs up the commit of a tag and not the tag, so the backups of tags are left out. */
export const resultIn = (git: TestRepository) => ({
  refs: git.git(
    'for-each-ref',
    'refs/heads',
    'refs/tags',
    'refs/original/refs/heads',
    'refs/old/refs/heads',
  ),
  files: git.git('ls-files', '-s'),
  status: git.git('status', '--porcelain'),
});
