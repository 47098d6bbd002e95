import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder, TestRepository } from '../../support/git';
import { runProgram } from '../../support/run-program';
import { workingFilesOf } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { bundleVictim } from '../journal/bundle-victim';
import { copyOf, isRebasing, project, rebaseWith, resolveAll, textOf } from './support';

let victim: string;
beforeAll(async () => void (victim = await bundleVictim()));

const begin = ['--autostash', '--update-refs', 'main'];

/** Each distinct state that a kill of the command can leave, with stale locks removed as the error says to. */
function statesDuring(start: TestRepository, args: string[]) {
  const [git, COPIES] = [copyOf(start), tempFolder()];
  const preload = join(import.meta.dirname, 'copy-at-write.cjs');
  runProgram(process.execPath, ['--require', preload, victim, 'rebase', ...args], {
    cwd: git.path,
    env: { ...git.env, COPIES },
  });
  return readdirSync(COPIES).map((name) => {
    const path = join(COPIES, name);
    for (const file of readdirSync(path, { recursive: true }) as string[]) {
      if (file.endsWith('.lock')) rmSync(join(path, file));
    }
    return new TestRepository(path, start.env);
  });
}

const stateOf = (git: TestRepository) => ({
  refs: git.git('show-ref', '--head').replace(/.* refs\/stash\n?/, ''),
  head: textOf(git, '.git/HEAD'),
  index: git.git('ls-files', '-s'),
  files: workingFilesOf(git),
  isRebasing: isRebasing(git),
});

/** The last thing that a rebase does is to take its stash from the list. */
function withStashBack(git: TestRepository) {
  if (textOf(git, 'notes') !== 'local\n') git.git('stash', 'pop', '-q');
  return stateOf(git);
}

async function finish(git: TestRepository) {
  for (let turns = 0; isRebasing(git); turns++) {
    if (!textOf(git, '.git/rebase-merge/git-rebase-todo')?.startsWith('Plait')) resolveAll(git);
    const { stderr } = await rebaseWith('plait', git, '--continue');
    expect(turns, stderr).toBeLessThan(3);
  }
}

test('a rebase killed at any write can be continued or aborted', async () => {
  const start = project();
  rmSync(join(start.path, '.git/hooks'), { recursive: true, force: true });
  start.git('gc', '-q');
  start.write({ notes: 'local\n' });
  const stopped = copyOf(start);
  await rebaseWith('plait', stopped, begin);
  resolveAll(stopped);
  const judge = copyOf(start);
  await rebaseWith('git', judge, begin);
  resolveAll(judge);
  await rebaseWith('git', judge, '--continue');
  const [before, after] = [stateOf(start), stateOf(judge)];

  const killed = [...statesDuring(start, begin), ...statesDuring(stopped, ['--continue'])];
  const midway = killed.filter(isRebasing);
  expect(midway.length).toBeGreaterThan(30);
  for (const git of killed.filter((it) => !midway.includes(it))) {
    expect([before, after]).toContainEqual(withStashBack(git));
  }
  for (const [nth, git] of midway.entries()) {
    if (nth % sweep(2, 1) === 0) {
      const aborted = copyOf(git);
      await rebaseWith('plait', aborted, '--abort');
      expect(stateOf(aborted), `aborted in state ${nth}`).toEqual(before);
    }
    await finish(git);
    expect(stateOf(git), `continued in state ${nth}`).toEqual(after);
  }
}, 600_000);

test('Git refuses to go on from a half-written state, says why, and can abort it', async () => {
  const start = project();
  const isHalf = (git: TestRepository) =>
    textOf(git, '.git/rebase-merge/git-rebase-todo')?.startsWith('Plait');
  const git = statesDuring(start, ['main']).filter(isHalf).at(-1)!;
  resolveAll(git);
  expect((await rebaseWith('git', git, '--continue')).stderr).toContain('Plait was interrupted');
  await rebaseWith('git', git, '--abort');
  expect(stateOf(git)).toEqual(stateOf(start));
}, 600_000);
