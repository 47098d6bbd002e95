import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { networkEnv } from '../support/servers/project';
import { expectSound, filesIn } from '../support/snapshot';

const words = (command: string | string[]) =>
  typeof command === 'string' ? command.split(' ') : command;

/** An empty folder to run commands in, with the repository that a clone is to make there. */
export function cloneSite() {
  const outside = new TestRepository(tempFolder('site'), networkEnv());
  return { outside, inside: new TestRepository(join(outside.path, 'clone'), outside.baseEnv) };
}

/** Clones with plait-git, which must succeed. */
export async function cloned(url: string, ...options: string[]) {
  const { outside, inside } = cloneSite();
  await succeed(outside, ['clone', ...options, url, 'clone']);
  return inside;
}

export async function succeed(
  repository: TestRepository,
  command: string | string[],
  env: Record<string, string> = {},
) {
  const result = await plaitGit(repository, words(command), { env });
  expect(result.status, `${command}\n${result.stderr}`).toBe(0);
  return result;
}

/** Gives what plait-git said. */
export async function fail(
  repository: TestRepository,
  command: string | string[],
  env: Record<string, string> = {},
) {
  const { status, stderr } = await plaitGit(repository, words(command), { env });
  expect(status, `${command}\n${stderr}`).not.toBe(0);
  expect(stderr).not.toContain('bug of its own');
  return stderr;
}

/** Refs, logs, settings, FETCH_HEAD, the shallow boundary and the files. */
function stateOf(repository: TestRepository) {
  const isBare = !existsSync(join(repository.path, '.git'));
  const gitDir = join(repository.path, isBare ? '' : '.git');
  const isState = (name: string) => /^(logs|shallow|HEAD|(FETCH|MERGE)_HEAD|MERGE_MSG)$/.test(name);
  const files = Object.entries(filesIn(gitDir, isState)).filter(
    ([name, content]) => !name.endsWith('/') && !/^\d+ ?$/.test(content),
  );
  const config = readFileSync(join(gitDir, 'config'), 'latin1').split(/^(?=\[)/m);
  return {
    ...Object.fromEntries(files),
    config: config.map((section) => section.split('\n').sort().join('\n')).sort(),
    refs: repository.git('for-each-ref', '--format=%(objectname) %(refname) %(symref)'),
    files: isBare ? {} : filesIn(repository.path, (name) => name !== '.git'),
  };
}

/** The lines in which fetch and push tell what became of each ref. */
const refLines = (stderr: string) =>
  stderr.match(/^ [ *+=!t-] \S.*$/gm)?.map((line) => line.replace(/ +/g, ' '));

/** Two clones: Git works in one and plait-git in the other, and they must stay alike. */
export class Pair {
  readonly sites = [cloneSite(), cloneSite()];
  readonly judge = this.sites[0].inside;
  readonly ours = this.sites[1].inside;

  /** `SIDE` in a command becomes `git` or `plait`, so that each can have a remote of its own. */
  static async clone(command: string) {
    const pair = new Pair();
    await pair.compare(`clone ${command} clone`, pair.sites[0].outside, pair.sites[1].outside);
    expectSound(pair.ours);
    return pair;
  }

  both(prepare: (repository: TestRepository) => unknown) {
    for (const repository of [this.judge, this.ours]) prepare(repository);
  }

  git(command: string) {
    this.both((repository) => repository.git(...words(command)));
  }

  /** Gives the last one's results. */
  async same(...commands: (string | string[])[]) {
    let last;
    for (const command of commands) last = await this.compare(command, this.judge, this.ours);
    return last!;
  }

  private async compare(command: string | string[], judge: TestRepository, ours: TestRepository) {
    const args = (side: string) => words(command).map((word) => word.replace('SIDE', side));
    const expected = judge.run(args('by-git'));
    const actual = await plaitGit(ours, args('by-plait'));
    const label = `${command}\ngit: ${expected.stderr}\nplait-git: ${actual.stderr}`;
    const neutral = (value: unknown) =>
      JSON.parse(JSON.stringify(value ?? null).replace(/by-(git|plait)/g, 'SIDE'));
    expect(actual.stderr, label).not.toContain('bug of its own');
    expect(actual.status, label).toBe(expected.status);
    expect(neutral(stateOf(this.ours)), label).toEqual(neutral(stateOf(this.judge)));
    expect(refLines(actual.stderr), label).toEqual(refLines(expected.stderr));
    return { expected: neutral(expected), actual: neutral(actual), label };
  }
}
