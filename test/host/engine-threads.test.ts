import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { locateRepository } from '../../electron/session/destination';
import { entriesOf, undoIn } from '../operations/journal/support';
import { tempFolder, TestRepository } from '../support/git';
import { declareScriptedCalls, withdrawScriptedCalls } from './scripted-calls';
import { loadPage, recordingApplication, until } from './support';

const scriptedCalls = declareScriptedCalls();
afterAll(() => withdrawScriptedCalls(scriptedCalls));
const describeThread = { script: 'describe' };

async function openWindow(args: string[] = []) {
  const git = TestRepository.init();
  const application = await recordingApplication();
  const repository = locateRepository(git.path, args, git.env);
  const window = application.newWindow({ repository, failure: null });
  return { git, application, window, page: loadPage(window), file: join(tempFolder(), 'go') };
}

test('history is opened before the page asks, and each kind of call has its thread', async () => {
  const { page } = await openWindow(['--all']);
  const replies = await Promise.all(
    scriptedCalls.slice(0, 4).map((name) => page.call(name, describeThread)),
  );
  expect(replies.map(({ output }) => output.opened)).toEqual([[['--all']], [], [], []]);
  expect(new Set(replies.map(({ output }) => output.threadId)).size).toBe(4);
});

test('each call sees the repository as it is now', async () => {
  const { git, page } = await openWindow();
  expect((await page.call('test.history', describeThread)).output.name).toBeUndefined();
  git.git('config', 'user.name', 'Changed');
  expect((await page.call('test.history', describeThread)).output.name).toBe('Changed');
});

test('a lost repository is not mistaken for the one around it, and is served again once back', async () => {
  const { git, window, page } = await openWindow();
  git.git('init', '-q', '..');
  git.git('config', 'user.name', 'Inner');
  const [gitDir, aside] = [join(git.path, '.git'), join(git.path, 'aside')];
  renameSync(gitDir, aside);
  const { failure } = await page.call('test.worktree', describeThread);
  expect(failure.message).toBe(`${git.path} no longer holds the repository that was open.`);
  expect(page.events('repository-lost')).toEqual([failure]);
  renameSync(aside, gitDir);
  await until(() => page.events('repository-returned').length);
  expect((await loadPage(window).call('test.worktree', describeThread)).output.name).toBe('Inner');
});

test('another repository in the same place gets new threads, and none of the old page’s calls', async () => {
  const { git, window, page } = await openWindow();
  const before = await page.call('test.worktree', describeThread);
  renameSync(join(git.path, '.git'), join(git.path, 'old'));
  git.git('init', '-q', '--object-format=sha256');
  expect((await page.call('test.worktree', describeThread)).failure.code).toBe('not-a-repository');
  await until(() => page.events('repository-returned').length);
  const late = page.start('test.worktree', describeThread);
  const after = await loadPage(window).call('test.worktree', describeThread);
  expect(after.output.threadId).not.toBe(before.output.threadId);
  expect(late.replies()).toEqual([]);
});

test('failures keep their code and data, and leave the thread running', async () => {
  const { page } = await openWindow();
  const failureOf = async (input) => (await page.call('test.history', input)).failure;
  expect(await failureOf({ script: 'refuse' })).toEqual({
    code: 'locked',
    message: 'Held by another.',
    data: { by: 'git' },
  });
  expect((await failureOf({ script: 'bug' })).code).toBe('internal');
  expect((await failureOf({ script: 'unsendable' })).code).toBe('internal');
  expect(await failureOf({ script: 7 })).toMatchObject({
    code: 'bad-argument',
    message: expect.stringContaining('script'),
  });
  expect(page.events('engine-restarted')).toEqual([]);
});

test('a busy job reports progress, delays no other thread, and can be cancelled', async () => {
  const { page } = await openWindow();
  const job = page.start('test.job', { script: 'spin' });
  const queued = page.start('test.job', { script: 'exit' });
  expect((await until(() => job.replies()[0])).update).toEqual({ label: 'Spinning', done: 0 });
  expect((await page.call('test.history', describeThread)).kind).toBe('result');
  queued.cancel();
  job.cancel();
  expect((await job.done()).failure.code).toBe('cancelled');
  expect((await queued.done()).failure.code).toBe('cancelled');
});

test('a handler that yields lets other reads in, but never another write', async () => {
  const { page, file } = await openWindow();
  const read = page.start('test.history', { script: 'waitFor', file });
  const write = page.start('test.worktree', { script: 'waitFor', file });
  const nextWrite = page.start('test.worktree', describeThread);
  await until(() => write.replies().length);
  await page.call('test.history', describeThread);
  expect(read.replies().map(({ kind }) => kind)).toEqual(['update']);
  writeFileSync(file, '');
  const ends = [await write.done(), await nextWrite.done()].map((end) => page.heard.indexOf(end));
  expect(ends[0]).toBeLessThan(ends[1]);
});

test.each(['crash', 'exit'])('a thread that dies (%s) is reported and replaced', async (script) => {
  const { page, file } = await openWindow();
  const before = await page.call('test.history', describeThread);
  const bystander = page.start('test.history', { script: 'waitFor', file });
  const { failure } = await page.call('test.history', { script });
  expect(failure).toMatchObject({ code: 'engine-crashed', data: { thread: 'history' } });
  expect((await bystander.done()).failure).toEqual(failure);
  expect(page.events('engine-restarted')).toEqual([failure]);
  const after = await page.call('test.history', describeThread);
  expect(after.output.threadId).not.toBe(before.output.threadId);
});

test('each kind of thread comes back', async () => {
  const { page } = await openWindow();
  for (const name of scriptedCalls.slice(1)) {
    expect((await page.call(name, { script: 'exit' })).failure.code).toBe('engine-crashed');
    expect((await page.call(name, { script: 'refuse' })).failure.code).toBe('locked');
  }
});

test('a thread that keeps dying stops asking the window to read again', async () => {
  const { page } = await openWindow();
  for (let deaths = 0; deaths < 3; deaths++) await page.call('test.history', { script: 'exit' });
  const { failure } = await page.call('test.history', { script: 'exit' });
  expect(failure.message).toContain('keeps happening');
  expect(page.events('engine-restarted')).toHaveLength(3);
});

test('a thread that dies in mid-write leaves no lock of its own, and a step to undo', async () => {
  const { git, page } = await openWindow();
  git.commit('First', { 'a.txt': 'committed' });
  git.write({ 'a.txt': 'the only copy' });
  const { failure } = await page.call('test.worktree', { script: 'dieWriting' });
  expect(failure.message).toContain('Undo takes it back');
  const locks = readdirSync(join(git.path, '.git')).filter((name) => /\.(lock|pid)$/.test(name));
  expect(locks).toEqual(['description.lock']);
  expect(entriesOf(git)).toMatchObject([{ title: 'Overwrite', outcome: 'killed' }]);
  undoIn(git);
  expect(readFileSync(join(git.path, 'a.txt'), 'utf8')).toBe('the only copy');
});

test('a reload cancels reading, and the new page hears nothing meant for the old', async () => {
  const { window, page } = await openWindow();
  const spin = page.start('test.history', { script: 'spin' });
  await until(() => spin.replies().length);
  const reloaded = loadPage(window);
  expect((await reloaded.call('test.history', describeThread)).kind).toBe('result');
  expect(spin.replies()).toHaveLength(1);
});

test('closing a window ends its jobs, and waits for its write', async () => {
  const { application, window, page, file } = await openWindow();
  page.start('test.job', { script: 'spin' });
  const write = page.start('test.worktree', { script: 'waitFor', file });
  await until(() => write.replies().length);
  application.closed(window.session);
  setTimeout(() => writeFileSync(file, ''), 50);
  await application.settle();
  expect(existsSync(`${file}.done`)).toBe(true);
});
