import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { TestRepository } from '../support/git';

function compare(...args: string[]) {
  const script = fileURLToPath(new URL('history.ts', import.meta.url));
  const tsx = createRequire(import.meta.url).resolve('tsx/cli');
  return spawnSync(process.execPath, [tsx, script, ...args], { encoding: 'utf8' });
}

function modificationTimes(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.map((name) => `${name} ${statSync(join(folder, name)).mtimeMs}`);
}

test('counts only commits with a patch, and writes nothing', () => {
  const git = TestRepository.init();
  git.commit('root', { text: 'a\n', binary: '\0a' });
  git.commit('empty');
  git.commit('edit', { text: null, moved: 'a\n', binary: '\0b' });
  git.git('gc', '-q');
  const before = modificationTimes(git.path);
  const { status, stdout } = compare(git.path);
  expect(stdout).toMatch(/3 commits, identical\n.*2 of 2 identical\n.*2 of 2 give the right tree/);
  expect(status).toBe(0);
  expect(modificationTimes(git.path)).toEqual(before);
});

test('fails, naming the commit, where the patches differ', () => {
  const git = TestRepository.init();
  git.commit('root', { '.gitattributes': 'file diff=own\n', file: 'ab\n1\n2\n3\n4\n' });
  // Of two alternatives that fit, Git takes the longer and Plait the first.
  git.git('config', 'diff.own.xfuncname', 'a|ab');
  const edit = git.commit('edit', { file: 'ab\n1\n2\n3\n5\n' });
  const { status, stdout } = compare(git.path);
  expect(stdout).toMatch(new RegExp(`FAIL .* 1 of 2 identical\\s+${edit}`));
  expect(status).toBe(1);
});
