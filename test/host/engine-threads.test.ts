import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { locateRepository } from '../../electron/session/destination';
import { tempFolder, TestRepository } from '../support/git';
import { declareScriptedCalls } from './scripted-calls';
import { loadPage, recordingApplication, until } from './support';

const scriptedCalls = declareScriptedCalls();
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
  const replies = await Promise.all(scriptedCalls.map((name) => page.call(name, describeThread)));
  expect(replies.map(({ output }) => output.opened)).toEqual([[['--all']], [], [], []]);
  expect(new Set(replies.map(({ output }) => output.threadId)).size).toBe(4);
});

test('each call sees the repository as it is now', async () => {
  const { git, page } = await openWindow();
  expect((await page.call('test.history', describeThread)).output.name).toBeUndefined();
  git.git('config', 'user.name', 'Changed');
  expect((await page.call('test.history', describeThread)).output.name).toBe('Changed');
});

test('a repository that was gone at the first call opens once it is back', async () => {
  const { git, page } = await openWindow();
  renameSync(git.path, `${git.path}.away`);
  expect((await page.call('test.job', describeThread)).kind).toBe('failure');
  renameSync(`${git.path}.away`, git.path);
  expect((await page.call('test.job', describeThread)).kind).toBe('result');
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
