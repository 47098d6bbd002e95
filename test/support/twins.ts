import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { plaitGit } from './cli';
import type { TestRepository } from './git';
import { expectSound, filesIn, indexOf } from './snapshot';
import { filesOf, twinOf } from './worktree';

/** Refs with their logs, Git's state files, config, the index and the files. */
function everythingIn(test: TestRepository) {
  const gitDir = `${test.path}/.git`;
  const isState = (name: string) =>
    /^(logs|config|(ORIG|MERGE|REVERT|CHERRY_PICK)_HEAD|HEAD)$/.test(name);
  const state = Object.entries(filesIn(gitDir, isState)).filter(([name]) => !name.endsWith('/'));
  return {
    ...Object.fromEntries(state),
    refs: test.git('for-each-ref'),
    index: indexOf(test),
    files: filesOf(test),
  };
}

/** One repository twice over: Git works in one, and plait-git in the other. */
export class Twins {
  readonly ours: TestRepository;

  constructor(readonly judge: TestRepository) {
    this.ours = twinOf(judge);
    this.ours.time = judge.time;
  }

  /** Prepares both with Git. */
  both(prepare: (test: TestRepository) => unknown) {
    for (const test of [this.judge, this.ours]) prepare(test);
  }

  write(files: Parameters<TestRepository['write']>[0]) {
    this.both((test) => test.write(files));
  }

  git(command: string) {
    this.both((test) => test.run(command.split(' ')));
  }

  /** Runs each command in both, and expects the same status, output and repository. */
  async same(...commands: (string | string[])[]) {
    for (const command of commands) {
      const { expected, actual, label } = await this.run(command);
      expect(actual.stdout.replaceAll(this.ours.path, this.judge.path), label).toBe(
        expected.stdout,
      );
    }
  }

  /** As `same`, but for the output. */
  async run(command: string | string[]) {
    const args = typeof command === 'string' ? command.split(' ') : command;
    this.both((test) => test.tick());
    const expected = this.judge.run(args);
    const actual = await plaitGit(this.ours, args);
    const label = `${args.join(' ')}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
    expect(actual.stderr, label).not.toContain('bug of its own');
    expect(actual.status, label).toBe(expected.status);
    expect(everythingIn(this.ours), label).toEqual(everythingIn(this.judge));
    return { expected, actual, label };
  }

  /** Both must refuse; gives what plait-git said. */
  async refused(command: string) {
    const { actual, label } = await this.run(command);
    expect(actual.status, label).not.toBe(0);
    return actual.stderr;
  }

  read(path: string) {
    const file = `${this.ours.path}/${path}`;
    return existsSync(file) ? readFileSync(file, 'utf8') : null;
  }

  expectSound() {
    expectSound(this.ours);
  }
}
