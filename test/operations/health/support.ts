import { readdirSync, utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { builtOnce } from '../../support/built-once';
import { plaitGit } from '../../support/cli';
import { TestRepository } from '../../support/git';
import { day, inGit, now } from './damage';

export * from './damage';

const numbers = (count: number) => Array.from({ length: count }, (_, n) => `line ${n}\n`).join('');

export function buildProject(...initFlags: string[]) {
  const git = TestRepository.init(...initFlags);
  git.time = now() - day;
  for (const nth of [1, 2, 3]) {
    git.commit(`Commit ${nth}`, { a: `${nth}\n`, 'd/b': numbers(nth * 100) });
  }
  git.git('tag', '-am', 'Tag', 'v1', 'HEAD~');
  return git;
}

/** Three commits of yesterday and a tag, all loose. */
export const project = builtOnce(buildProject);

export const blob = (git: TestRepository, text: string) =>
  git.gitWithInput(text, 'hash-object', '-w', '--stdin');

/** A commit with a tree and a file of its own, which nothing names. */
export function stray(git: TestRepository, name: string, ...parents: string[]) {
  const tree = git.gitWithInput(`100644 blob ${blob(git, name)}\t${name}\n`, 'mktree');
  return git.git('commit-tree', tree, '-m', name, ...parents.flatMap((id) => ['-p', id]));
}

export function age(paths: string[], days: number) {
  for (const path of paths) utimesSync(path, now() - days * day, now() - days * day);
}

export function ageObjects(git: TestRepository, days: number) {
  const names = readdirSync(inGit(git, 'objects'), { recursive: true }) as string[];
  age(
    names.map((name) => inGit(git, 'objects', name)),
    days,
  );
}

export async function ours(git: TestRepository, command: string, input?: string | Buffer) {
  const { status, stdout, stderr } = await plaitGit(git, command.split(' '), { input });
  expect(status, stderr).toBe(0);
  return stdout;
}

export function expectWhole(git: TestRepository, label?: string) {
  const { status, stdout, stderr } = git.run(['fsck', '--no-dangling']);
  expect({ status, stdout, stderr }, label).toEqual({ status: 0, stdout: '', stderr: '' });
}
