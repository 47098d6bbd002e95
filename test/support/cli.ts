import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../../core/cli/run';
import { toByteString } from '../../core/format/bytes';
import type { TestRepository } from './git';

type RunOptions = Parameters<TestRepository['run']>[1];

/** Runs plait-git in this process. Takes and gives the same as `TestRepository.run`. */
export async function plaitGit(
  repository: TestRepository,
  args: string[],
  options: RunOptions = {},
) {
  let input = Buffer.from(options.input ?? '');
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  const status = await run(args.map(toByteString), {
    cwd: join(repository.path, options.cwd ?? '.'),
    env: { ...repository.env, ...options.env },
    stdin(buffer) {
      const length = input.copy(buffer);
      input = input.subarray(length);
      return length;
    },
    stdout: (bytes) => void stdout.push(Buffer.from(bytes)),
    stderr: (bytes) => void stderr.push(Buffer.from(bytes)),
  });
  return {
    status,
    stdout: Buffer.concat(stdout).toString('latin1'),
    stderr: Buffer.concat(stderr).toString(),
  };
}

/**
 * Runs a command that changes nothing with Git and with plait-git, and expects the same output
 * bytes and exit status. A string is split at its spaces.
 */
export async function expectSameAsGit(
  repository: TestRepository,
  command: string | string[],
  options: RunOptions = {},
) {
  const args = typeof command === 'string' ? command.split(' ') : command;
  const expected = repository.run(args, options);
  const actual = await plaitGit(repository, args, options);
  const label = `${args.join(' ')}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
  expect(actual.stderr, label).not.toContain('bug of its own');
  expect(actual.stdout, label).toBe(expected.stdout);
  expect(actual.status, label).toBe(expected.status);
  return actual;
}
