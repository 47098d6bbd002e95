import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import { tempFolder, TestRepository } from '../../support/git';
import { expectSound, snapshotOf, workingFilesOf } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { bundleVictim } from './bundle-victim';
import { entriesOf, expectRefusal, sample, undoIn } from './support';

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
let victim: string;

beforeAll(async () => void (victim = await bundleVictim()));

/** Runs the command in a copy of `start`, with the settings that kill-at-write.cjs reads. */
function runVictim(start: TestRepository, args: string[], settings: Record<string, string>) {
  const git = new TestRepository(join(tempFolder(), 'repo'), start.env);
  cpSync(start.path, git.path, { recursive: true, verbatimSymlinks: true });
  const { signal, status, stderr } = spawnSync(
    process.execPath,
    ['--require', here('kill-at-write.cjs'), victim, ...args],
    { cwd: git.path, env: { ...git.env, ...settings }, encoding: 'utf8' },
  );
  if (signal === null) expect(status, stderr).toBe(0);
  return git;
}

const killedAt = (nth: number, start: TestRepository, args: string[]) =>
  runVictim(start, args, { KILL_AT_WRITE: `${nth}` });

/** What the whole command leaves, and what a kill before each of its writes does. */
function outcomesOf(start: TestRepository, args: string[]) {
  const copies = tempFolder('copies');
  const finished = runVictim(start, args, { COPY_AT_WRITES: copies });
  const copiedAt = (nth: number) => new TestRepository(join(copies, `${nth}`), start.env);
  const stoppedAt = sweep(copiedAt, (nth) => killedAt(nth, start, args));
  return { finished, stopped: readdirSync(copies).map((_, at) => stoppedAt(at + 1)) };
}

/** As Git's own message tells the user to. */
function removeStaleLocks(git: TestRepository) {
  for (const name of readdirSync(join(git.path, '.git'), { recursive: true }) as string[]) {
    if (name.endsWith('.lock') && !name.startsWith('plait-undo'))
      rmSync(join(git.path, '.git', name));
  }
}

/** Kills the command at each write in turn. `recover` must then lead to `wanted`. */
function killAtEachWrite(
  start: TestRepository,
  args: string[],
  wanted: unknown,
  recover: (git: TestRepository) => void,
) {
  const { finished, stopped } = outcomesOf(start, args);
  const sides = [start, finished].map((git) => ({
    files: workingFilesOf(git),
    head: git.git('rev-parse', 'HEAD'),
  }));
  const statuses = new Set<string>();
  for (const [at, git] of stopped.entries()) {
    const label = `killed at write ${at + 1}`;
    const status = git.git('--no-optional-locks', 'status', '--porcelain=v2', '--branch');
    statuses.add(status);
    expect(
      sides.map(({ head }) => head),
      label,
    ).toContain(/branch\.oid (\w+)/.exec(status)![1]);
    expectSound(git);
    const files = workingFilesOf(git);
    for (const path of Object.keys({ ...files, ...sides[0].files })) {
      expect(
        sides.map((side) => side.files[path]),
        `${path}, ${label}`,
      ).toContain(files[path]);
    }
    removeStaleLocks(git);
    recover(git);
    expect(snapshotOf(git), label).toEqual(wanted);
  }
  return { kills: stopped.length, states: statuses.size };
}

function undoWhatWasDone(git: TestRepository) {
  if (entriesOf(git).some(({ undoneOrder }) => undoneOrder === null)) undoIn(git);
}

/** Staged, unstaged and untracked work, and a branch `other` that differs in other files. */
function withWork() {
  const git = sample();
  git.git('switch', '-qc', 'other');
  git.write({ 'src/new': null, 'run.sh': '' });
  chmodSync(join(git.path, 'run.sh'), 0o755);
  symlinkSync('a.txt', join(git.path, 'link'));
  git.commit('Other', { 'a.txt': 'other\n', 'src/new': 'now a file\n' });
  git.git('switch', '-q', 'main');
  git.git('gc', '-q');
  rmSync(join(git.path, '.git/hooks'), { recursive: true });
  git.write({ 'b.txt': 'staged\n' });
  git.git('add', 'b.txt');
  git.write({ 'b.txt': 'unstaged\n', 'notes.txt': 'untracked\n' });
  return git;
}

test.each(['commit -qam Work', 'checkout -qf other'])(
  '%s, killed at any write, leaves what Git opens and undo takes back',
  (command) => {
    const git = withWork();
    const { kills, states } = killAtEachWrite(
      git,
      command.split(' '),
      snapshotOf(git),
      undoWhatWasDone,
    );
    expect(kills).toBeGreaterThan(25);
    expect(states).toBeGreaterThan(2);
  },
  600_000,
);

test('an undo killed at any write can be run again', async () => {
  const git = withWork();
  const start = snapshotOf(git);
  await plaitGit(git, ['reset', '-q', '--hard', 'HEAD~']);
  expect(killAtEachWrite(git, ['undo'], start, undoWhatWasDone).states).toBeGreaterThan(2);
}, 600_000);

test('a file edited after the kill is later work', () => {
  const start = withWork();
  const args = ['checkout', '-qf', 'other'];
  const { stopped } = outcomesOf(start, args);
  const at = stopped.findIndex((git) => workingFilesOf(git)['a.txt'].includes('other'));
  const git = killedAt(at + 1, start, args);
  expect(workingFilesOf(git)).toEqual(workingFilesOf(stopped[at]));
  git.write({ 'a.txt': 'edited afterwards\n' });
  expect(entriesOf(git)).toMatchObject([{ outcome: 'killed' }]);
  expectRefusal(git, ["'a.txt' has been edited."]);
}, 600_000);
