import { expect } from 'vitest';
import { plaitGit } from '../../support/cli';
import type { TestRepository } from '../../support/git';
import { project, textOf, withList } from '../../support/rebased-project';
import { workingFilesOf } from '../../support/snapshot';
import { twinOf } from '../../support/worktree';

export { project, textOf, withList };

export function copyOf(git: TestRepository) {
  const copy = twinOf(git);
  copy.time = git.time;
  return copy;
}

export const isRebasing = (git: TestRepository) => textOf(git, '.git/rebase-merge/onto') !== null;

/** Gives each conflicted file a text that depends only on its name. */
export function resolveAll(git: TestRepository) {
  const paths = git.git('diff', '--name-only', '--diff-filter=U').match(/.+/g) ?? [];
  git.write(Object.fromEntries(paths.map((path) => [path, `resolved ${path}\n`])));
  if (paths.length > 0) git.git('add', ...paths);
}

function outcomeIn(git: TestRepository) {
  return {
    refs: git.git('show-ref', '--head').replace(/.* refs\/rewritten\/.*\n?/g, ''),
    head: textOf(git, '.git/HEAD'),
    log: git.git('log', '--format=%an %ad%n%B'),
    index: git.git('ls-files', '-s'),
    files: workingFilesOf(git),
    isRebasing: isRebasing(git),
  };
}

export type Tool = 'git' | 'plait';

export async function rebaseWith(
  tool: Tool,
  git: TestRepository,
  line: string | string[],
  env = {},
) {
  const args = ['rebase', ...(typeof line === 'string' ? line.split(' ') : line)];
  const result = tool === 'git' ? git.run(args, { env }) : await plaitGit(git, args, { env });
  expect(result.stderr).not.toContain('bug of its own');
  return result;
}

/** Git alone works in `judge`. In `ours`, either tool does. */
export class Pair {
  readonly judge: TestRepository;
  readonly ours: TestRepository;

  constructor(start: TestRepository) {
    [this.judge, this.ours] = [copyOf(start), copyOf(start)];
  }

  both(prepare: (git: TestRepository) => unknown) {
    for (const git of [this.judge, this.ours]) prepare(git);
  }

  async same(line: string | string[], env = {}, tool: Tool = 'plait', context = '') {
    this.both((git) => git.tick());
    const expected = await rebaseWith('git', this.judge, line, env);
    const actual = await rebaseWith(tool, this.ours, line, env);
    const label = `${context}\n${tool} rebase ${String(line)}\njudge: ${expected.stderr}\nours: ${actual.stderr}`;
    expect({ status: actual.status, ...outcomeIn(this.ours) }, label).toEqual({
      status: expected.status,
      ...outcomeIn(this.judge),
    });
    return actual;
  }

  expectSameText(...names: string[]) {
    for (const name of names) expect(textOf(this.ours, name), name).toBe(textOf(this.judge, name));
  }
}
