import { cpSync } from 'node:fs';
import { expect } from 'vitest';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { stateOf } from '../support/worktree';

/** Runs a command with Git in one copy of a repository and with plait-git in another. */
export async function expectSameEffect(
  start: TestRepository,
  command: string | string[],
  {
    comparesOutput = true,
    ...options
  }: Parameters<TestRepository['run']>[1] & { comparesOutput?: boolean } = {},
) {
  const args = typeof command === 'string' ? command.split(' ') : command;
  const [theirs, ours] = ['git', 'plait'].map((name) => {
    const copy = new TestRepository(tempFolder(name), start.baseEnv);
    cpSync(start.path, copy.path, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (path) => !path.endsWith('.sample'),
    });
    copy.time = start.time + 1000;
    return copy;
  });
  const expected = theirs.run(args, options);
  const actual = await plaitGit(ours, args, options);
  const label = `${args.join(' ')}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
  expect(actual.stderr, label).not.toContain('bug of its own');
  expect(actual.status, label).toBe(expected.status);
  if (comparesOutput) expect(actual.stdout, label).toBe(expected.stdout);
  expect(stateOf(ours), label).toEqual(stateOf(theirs));
  return { ours, theirs, label, actual, expected };
}
