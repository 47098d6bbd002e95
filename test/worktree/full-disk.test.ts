import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundleWithEngine } from '../support/bundle';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound, snapshotOf } from '../support/snapshot';

const ownNamespace = ['--user', '--map-root-user', '--mount'];
const commands = ['switch more', 'merge more', 'reset --hard next', 'commit -am Mine', 'stash'];

test('a full or read-only disk is named, and leaves nothing half-written', async ({ skip }) => {
  const disk = tempFolder('disk');
  const probe = spawnSync('unshare', [...ownNamespace, 'mount', '-t', 'tmpfs', 'tmpfs', disk]);
  skip(probe.status !== 0, 'this system does not let a process mount a small disk of its own');

  const git = TestRepository.init();
  git.commit('First', { changed: 'old', 'old/gone': 'old', edited: 'old' });
  git.git('switch', '-qc', 'next');
  git.commit('Next', { changed: 'new'.repeat(2000), old: null, 'new/added': 'new' });
  git.git('switch', '-qc', 'more', 'main');
  git.commit('More', { 'new/added': 'new' });
  git.git('switch', '-q', 'main');
  git.write({ edited: 'mine', untracked: 'mine' });
  const before = snapshotOf(git);

  const source = JSON.stringify(join(import.meta.dirname, 'cramped-disk.ts'));
  const order = JSON.stringify({ original: git.path, disk, results: tempFolder(), commands });
  const child = [process.execPath, await bundleWithEngine(`import ${source};`), order];
  const { stdout, stderr } = spawnSync('unshare', [...ownNamespace, ...child], { env: git.env });
  expect(stderr.toString()).toBe('');
  const outcomes = JSON.parse(stdout.toString());
  for (const command of commands) {
    const { readOnly, full } = outcomes[command];
    expect(readOnly.stderr, command).toContain('fatal: The disk is read-only');
    expect(full.length, command).toBeGreaterThan(2);
    for (const { stderr } of full.slice(0, -1)) expect(stderr).toContain('fatal: The disk is full');
    for (const { stderr, path } of [readOnly, ...full.slice(0, -1)]) {
      expect(stderr, command).not.toContain('is gone');
      const left = new TestRepository(path, git.baseEnv);
      const after = snapshotOf(left);
      // A stash that is already saved stays, beside the changes that it could not take away.
      const saved = command === 'stash' ? { refs: after.refs, stashes: after.stashes } : {};
      expect(after, command).toEqual({ ...before, ...saved });
      expect(readdirSync(path, { recursive: true }).join()).not.toMatch(/\.lock|drafts|tmp_/);
    }
    const done = new TestRepository(full.at(-1).path, git.baseEnv);
    expect(snapshotOf(done), command).not.toEqual(before);
    expectSound(done);
  }
});
