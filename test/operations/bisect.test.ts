import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import fc from 'fast-check';
import { quoteWords, unquoteWords, usualTerms } from '../../core/format/bisect-log';
import { setAnswers } from '../../core/operations/bisect/answers';
import { endsAsAnswers } from '../../core/operations/bisect/plans';
import { advance, finishBisect, setAside, startBisect } from '../../core/operations/bisect/session';
import { runTest } from '../../core/operations/bisect/test-command';
import {
  prepareTestWorktree,
  removeTestWorktrees,
} from '../../core/operations/bisect/test-worktrees';
import { handlers } from '../../core/service/bisect/jobs';
import { openRepository } from '../../core/store/repository';
import { Worktree } from '../../core/worktree/worktree';
import { tempFolder } from '../support/git';
import { numberedHistory } from '../support/regression';
import { expectSound } from '../support/snapshot';

function begin(settings = {}) {
  const git = numberedHistory();
  const repository = openRepository(git.path, { env: git.env });
  const scope = { repository, worktree: new Worktree(repository) };
  const ids = ['', ...git.git('rev-list', '--reverse', 'main').split('\n')];
  const plan = { terms: usualTerms, paths: [], firstParent: false, noCheckout: false, ...settings };
  startBisect(scope, { ...plan, answers: endsAsAnswers([ids[12], ids[1]]) });
  const answer = (nth, verdict) => {
    setAnswers(repository, [{ id: ids[nth], verdict }]);
    return advance(scope);
  };
  return { git, scope, repository, ids, answer };
}

test('quoted words come back as they were', () => {
  const bytes = fc.uint8Array({ min: 1 }).map((it) => Buffer.from(it).toString('latin1'));
  fc.assert(
    fc.property(
      fc.array(bytes),
      (words) => void expect(unquoteWords(quoteWords(words))).toEqual(words),
    ),
  );
});

test('a changed or removed answer leaves a log that Git replays to the same refs', () => {
  const { git, ids, answer } = begin();
  answer(6, 'good');
  answer(9, 'bad');
  expect(answer(7, 'bad')).toMatchObject({ kind: 'found', candidates: [ids[7]] });
  expect(answer(6, 'bad')).toMatchObject({ kind: 'testing', next: ids[3] });
  expect(answer(11, 'bad')).toMatchObject({ next: ids[3] });
  expect(answer(8, 'good')).toMatchObject({
    kind: 'contradiction',
    cause: 'reversed',
    bad: ids[6],
    good: ids[8],
  });
  expect(answer(8, null)).toMatchObject({ next: ids[3] });
  answer(3, 'skip');

  const refs = git.git('for-each-ref', 'refs/bisect');
  const log = `${tempFolder()}/log`;
  writeFileSync(log, git.git('bisect', 'log'));
  git.git('bisect', 'replay', log);
  expect(git.git('for-each-ref', 'refs/bisect')).toBe(refs);
  expect(git.git('rev-parse', 'refs/bisect/bad')).toBe(ids[6]);
  expectSound(git);
});

test('changes that were set aside come back at the end, staged as they were', () => {
  const { git, scope } = begin();
  git.write({ n: 'staged\n' });
  git.git('add', 'n');
  git.write({ n: 'unstaged\n' });
  setAside(scope.worktree);
  advance(scope);
  git.write({ extra: 'extra\n' });
  setAside(scope.worktree, ['extra']);
  expect(git.git('status', '-s')).toBe('');
  expect(finishBisect(scope)).toEqual({ hasRestored: true });
  expect(git.git('status', '-sb')).toBe('## main\nMM n\n?? extra');
  expect(git.git('stash', 'list')).toBe('');
});

test('temporary worktrees follow their commits, are made again if lost, and go without a trace', () => {
  const { git, repository, ids } = begin({ usesWorktree: true });
  const parent = tempFolder();
  const prepare = (lane, nth) =>
    prepareTestWorktree(repository, { parent, lane, commit: ids[nth] }, {});
  const numberIn = (folder) => readFileSync(`${folder}/n`, 'utf8').trim();
  git.git('worktree', 'add', '-q', '--detach', `${parent}/bisect-1`);
  const before = git.git('worktree', 'list');
  const folders = [prepare(0, 3), prepare(1, 8)];
  expect(folders.map(numberIn)).toEqual(['3', '8']);
  writeFileSync(`${folders[0]}/n`, 'left by a test\n');
  rmSync(folders[1], { recursive: true });
  expect([prepare(0, 4), prepare(1, 9)].map(numberIn)).toEqual(['4', '9']);
  removeTestWorktrees(repository);
  expect(folders.filter(existsSync)).toEqual([]);
  expect(git.git('worktree', 'list')).toBe(before);
});

test('a saved log never replaces a file', async () => {
  const { git, repository } = begin();
  const folder = tempFolder();
  writeFileSync(`${folder}/bisect.log`, 'mine');
  const path = await handlers['bisect.saveLog']({ folder }, { repository } as never);
  expect(readFileSync(path, 'utf8').trimEnd()).toBe(git.git('bisect', 'log'));
  expect(readFileSync(`${folder}/bisect.log`, 'utf8')).toBe('mine');
});

function run(args: string[], options = {}) {
  const launch = { file: process.execPath, args, cwd: tempFolder(), env: process.env };
  return runTest(launch, { timeLimitSeconds: 0, onOutput() {}, throwIfCancelled() {}, ...options });
}

test('a test gives its status, or null once its time is up', async () => {
  expect(await run(['-e', 'process.exit(125)'])).toBe(125);
  expect(await run(['-e', 'setInterval(() => {}, 1000)'], { timeLimitSeconds: 0.05 })).toBeNull();
});

test.runIf(process.platform === 'linux')(
  'stopping a test ends even a stubborn child in a group of its own',
  async () => {
    const stubborn =
      'process.on("SIGTERM", () => {}); console.log(process.pid); setTimeout(() => {}, 60000)';
    const parent = `child_process.spawn(process.execPath, ['-e', '${stubborn}'], { detached: true, stdio: 'inherit' })`;
    let pid = 0;
    const stopping = run(['-e', parent], {
      onOutput: (data) => (pid = parseInt(data)),
      throwIfCancelled() {
        if (pid) throw new Error('Stopped');
      },
    });
    await expect(stopping).rejects.toThrow('Stopped');
    const isAlive = () =>
      existsSync(`/proc/${pid}`) && !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
    await expect.poll(isAlive, { timeout: 10_000 }).toBe(false);
  },
);
