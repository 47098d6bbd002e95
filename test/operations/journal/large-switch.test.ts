import { chmodSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { switchTo } from '../../../core/operations/switch';
import { plaitGit } from '../../support/cli';
import { TestRepository } from '../../support/git';
import { expectSound, workingFilesOf } from '../../support/snapshot';
import { expectRoundTrip, undoIn } from './support';

const paths = Array.from({ length: 210 }, (_, nth) => `folder${nth % 70}/file${nth}.txt`);

/** Enough files and folders differ for a switch to trust the index rather than read them. */
function twoBranches() {
  const git = TestRepository.init();
  const filesOf = (word) => Object.fromEntries(paths.map((path) => [path, `${word}\n${path}\n`]));
  git.commit('Old', { ...filesOf('old'), 'gone/deep/a': 'a', shape: 'file', 'same/b': 'b' });
  git.git('switch', '-qc', 'next');
  git.git('rm', '-qr', 'gone', 'shape');
  git.commit('New', { ...filesOf('new'), 'fresh/deep/c': 'c', 'shape/d': 'd' });
  git.git('switch', '-q', 'main');
  return git;
}

/** So that no entry is racy. */
function age(git: TestRepository) {
  for (const path of paths) utimesSync(join(git.path, path), 1e9, 1e9);
  git.git('status');
}

const cacheTreeOf = (git: TestRepository) => {
  const index = readFileSync(join(git.path, '.git/index'));
  return index.subarray(index.lastIndexOf('TREE'), -20);
};

test('is undone and redone whole, and leaves the cache tree that Git leaves', async () => {
  const git = twoBranches();
  age(git);
  expectRoundTrip(git, ({ worktree }) => switchTo(worktree, { kind: 'branch', name: 'next' }));
  git.git('switch', '-q', 'main');
  git.git('switch', '-q', 'next');
  const gits = cacheTreeOf(git);
  git.git('switch', '-q', 'main');
  await plaitGit(git, ['switch', 'next']);
  expect(cacheTreeOf(git)).toEqual(gits);
  expectSound(git);
});

test('undo brings back line ends from a setting that has since been turned off', async () => {
  const git = twoBranches();
  for (const path of paths) rmSync(join(git.path, path));
  git.git('-c', 'core.autocrlf=true', 'restore', '.');
  for (const path of paths) utimesSync(join(git.path, path), 1e9, 1e9);
  git.git('-c', 'core.autocrlf=true', 'status');
  const before = workingFilesOf(git);
  expect((await plaitGit(git, ['switch', 'next'])).status).toBe(0);
  undoIn(git);
  expect(readFileSync(join(git.path, paths[0]), 'utf8')).toContain('\r\n');
  expect(workingFilesOf(git)).toEqual(before);
});

test("a hook's edit of a file just written is part of the step", async () => {
  const git = twoBranches();
  age(git);
  const before = workingFilesOf(git);
  const hook = `#!/bin/sh\necho edited >>${paths[0]}\n`;
  git.write({ '.git/hooks/post-checkout': hook });
  chmodSync(join(git.path, '.git/hooks/post-checkout'), 0o755);
  await plaitGit(git, ['switch', 'next']);
  expect(readFileSync(join(git.path, paths[0]), 'utf8')).toContain('edited');
  undoIn(git);
  expect(workingFilesOf(git)).toEqual(before);
});
