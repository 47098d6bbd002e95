import { chmodSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { locateRepository } from '../../electron/session/destination';
import { Debounce } from '../../electron/watch/debounce';
import { FolderWatcher } from '../../electron/watch/folder-watcher';
import { RepositoryWatcher } from '../../electron/watch/repository-watcher';
import { newFormatRepository } from '../support/fixtures';
import { tempFolder, TestRepository } from '../support/git';
import { until } from './support';

async function watching(path: string) {
  const events = { 'repository-changed': [], 'worktree-changed': [] };
  const watcher = new RepositoryWatcher(locateRepository(path), (name, payload) =>
    events[name].push(payload),
  );
  onTestFinished(() => watcher.close());
  await watcher.ready;
  const paths = () => events['worktree-changed'].flatMap((event) => event.paths);
  return {
    watcher,
    events,
    paths,
    sees: (wanted: string) => until(() => paths().includes(wanted)),
  };
}

/** A new watcher for each change, so that a late event of one cannot pass for the next. */
async function eventAfter(path: string, change: () => void) {
  const { watcher, events } = await watching(path);
  change();
  const event = await until(() => events['repository-changed'][0]);
  watcher.close();
  return event;
}

test('sees each kind of change to the Git directory, also from a linked worktree', async () => {
  const git = TestRepository.init();
  git.commit('First', { a: '1' });
  for (const content of ['2', '3']) {
    git.write({ a: content });
    git.git('stash', '-q');
  }
  const linked = join(tempFolder(), 'linked');
  git.git('worktree', 'add', '-q', linked);
  git.git('branch', 'deep/er/one');
  for (const [path, ...command] of [
    [git.path, 'branch', 'deep/er/two'],
    [git.path, 'symbolic-ref', 'HEAD', 'refs/heads/deep/er/one'],
    [git.path, 'config', 'user.name', 'Other'],
    [git.path, 'rm', '--cached', 'a'],
    [git.path, 'reflog', 'delete', 'stash@{1}'],
    [git.path, 'repack', '-qn'],
    [linked, 'tag', 'v1'],
    [linked, '-C', linked, 'checkout', '-q', '--detach'],
  ]) {
    expect(await eventAfter(path, () => git.git(...command))).toEqual({});
  }
});

test('sees a reftable stack change', async () => {
  const { path } = newFormatRepository('reftable');
  const table = join(locateRepository(path).gitDir, 'reftable/tables.list');
  expect(await eventAfter(path, () => writeFileSync(table, '', { flag: 'w' }))).toEqual({});
});

test('names the changed paths of the working tree as bytes, and none of Git', async () => {
  const git = TestRepository.init();
  git.commit('First', { 'src/a.c': '', tool: '' });
  const { watcher, paths, sees } = await watching(git.path);
  await watcher.watchWorktree();
  await sees('everything');
  git.git('commit', '-q', '--allow-empty', '-m', 'Second');
  chmodSync(join(git.path, 'tool'), 0o755);
  git.write({ 'src/a.c': 'saved', 'src/é': '' });
  await sees('src/\xc3\xa9');
  expect(new Set(paths())).toEqual(new Set(['everything', 'tool', 'src/a.c', 'src/\xc3\xa9']));
});

test('says everything instead of thousands of paths', async () => {
  const git = TestRepository.init();
  const { watcher, events, sees } = await watching(git.path);
  await watcher.watchWorktree();
  await sees('everything');
  events['worktree-changed'] = [];
  for (let at = 0; at < 1500; at++) writeFileSync(join(git.path, `f${at}`), '');
  expect(await sees('everything')).toBe(true);
});

async function watchingFolder() {
  const root = tempFolder();
  mkdirSync(join(root, 'old/in'), { recursive: true });
  const seen = new Set();
  const watcher = new FolderWatcher(
    root,
    () => true,
    (path) => seen.add(path),
  );
  onTestFinished(() => watcher.close());
  await watcher.ready;
  /** Keeps saving, since a new folder is reported whole until its own watch has begun. */
  const seesSaving = (path: string) =>
    until(() => {
      writeFileSync(Buffer.from(join(root, path), 'latin1'), '');
      return seen.has(path);
    });
  return { root, seen, seesSaving };
}

test('follows folders that are made in one go, moved, or replaced', async () => {
  const { root, seen, seesSaving } = await watchingFolder();
  mkdirSync(join(root, 'x/y/z'), { recursive: true });
  await seesSaving('x/y/z/first');
  renameSync(join(root, 'old'), join(root, 'new'));
  await seesSaving('new/in/moved');
  rmSync(join(root, 'x'), { recursive: true });
  mkdirSync(join(root, 'x/y/z'), { recursive: true });
  await seesSaving('x/y/z/second');
  expect([...seen]).toEqual(expect.arrayContaining(['x', 'old', 'new']));
});

test.runIf(process.platform === 'linux')('keeps names that are not UTF-8', async () => {
  const { root, seesSaving } = await watchingFolder();
  mkdirSync(Buffer.from(join(root, 'caf\xe9'), 'latin1'));
  expect(await seesSaving('caf\xe9/\xff')).toBe(true);
});

test.runIf(process.platform === 'linux')('recovers when the system drops events', async () => {
  const { root, seen, seesSaving } = await watchingFolder();
  // The system merges repeats of one event, so two take turns.
  for (let at = 0; at < 17_000; at++) chmodSync(join(root, at % 2 ? 'old' : 'old/in'), 0o755);
  mkdirSync(join(root, 'old/in/unheard'));
  await seesSaving('old/in/unheard/file');
  expect(seen).toContain(null);
});

test('a burst is reported once, and an endless one still gets reported', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const action = vi.fn();
  const debounce = new Debounce(action, 40, 400);
  for (let time = 0; time < 390; time += 10) {
    debounce.poke();
    vi.advanceTimersByTime(10);
  }
  expect(action).not.toHaveBeenCalled();
  vi.advanceTimersByTime(10);
  expect(action).toHaveBeenCalledOnce();
  expect(vi.getTimerCount()).toBe(0);
});
