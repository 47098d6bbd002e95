import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LockFile, replaceFile, withLock } from '../../core/store/disk/lock-file';
import { tempFolder, TestRepository } from '../support/git';
import { failureOf, isRoot } from './support';

function fileIn(folder: string) {
  writeFileSync(join(folder, 'file'), 'old');
  return join(folder, 'file');
}

function expectUntouched(path: string) {
  expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['file'], 'old']);
}

test('Git waits for our lock, and nothing shows until the commit', () => {
  const repo = TestRepository.init();
  withLock(join(repo.path, '.git/config'), {}, (lock) => {
    lock.write(Buffer.from('[a]\nb = new\n'));
    expect(repo.run(['config', 'a.b', 'theirs']).stderr).toContain('could not lock');
    expect(repo.run(['config', 'a.b']).stdout).toBe('');
    lock.commit();
  });
  expect(repo.git('config', 'a.b')).toBe('new');
});

test("another's lock is named and left alone, also by a late release", () => {
  const path = fileIn(tempFolder());
  const ours = new LockFile(path);
  ours.write(Buffer.from('ours'));
  ours.commit();
  writeFileSync(`${path}.lock`, 'theirs');
  ours.release();
  expect(failureOf(() => replaceFile(path, Buffer.from('new'), { timeoutMs: 5 }))).toMatchObject({
    code: 'locked',
    message: expect.stringContaining(`${path}.lock`),
  });
  expect([path, `${path}.lock`].map((file) => readFileSync(file, 'utf8'))).toEqual([
    'ours',
    'theirs',
  ]);
});

test.runIf(existsSync('/dev/full'))('a full disk leaves the old file and no lock', () => {
  const path = fileIn(tempFolder());
  const writeToFullDisk = (lock: LockFile) => {
    rmSync(`${path}.lock`);
    symlinkSync('/dev/full', `${path}.lock`);
    lock.write(Buffer.from('new'));
    lock.commit();
  };
  expect(failureOf(() => withLock(path, {}, writeToFullDisk)).message).toContain(
    'The disk is full',
  );
  expectUntouched(path);
});

test.skipIf(process.platform === 'win32')('a read-only folder is refused', () => {
  const folder = mkdtempSync(join(tmpdir(), 'plait-read-only-'));
  const path = fileIn(folder);
  chmodSync(folder, 0o555);
  // Permissions do not bind root.
  if (isRoot) process.seteuid(65534);
  onTestFinished(() => {
    if (isRoot) process.seteuid(0);
    chmodSync(folder, 0o755);
    rmSync(folder, { recursive: true });
  });
  expect(failureOf(() => replaceFile(path, Buffer.from('new'))).message).toContain(
    'Permission was denied',
  );
  expectUntouched(path);
});
