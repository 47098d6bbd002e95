import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { TestRepository } from '../../support/git';
import { Twins } from '../../support/twins';

/** `topic` conflicts with main in its first commit; `left` and `right` do not; `old` is behind. */
export function forked() {
  const git = TestRepository.init();
  git.commit('Start', { f: 'base\n', notes: 'notes\n' });
  git.git('branch', 'old');
  git.git('checkout', '-qb', 'topic');
  git.commit('Change f on topic', { f: 'topic\n' });
  git.commit('Add g\n\nWith a body.', { g: 'g\n' });
  git.commit('Add h', { h: 'h\n' });
  for (const name of ['left', 'right']) {
    git.git('checkout', '-qb', name, 'main');
    git.commit(`Add ${name}`, { [name]: `${name}\n` });
  }
  git.git('tag', '-am', 'The first release', 'v1');
  git.git('update-ref', 'refs/remotes/origin/left', 'left');
  git.git('checkout', '-q', 'main');
  git.commit('Change f on main', { f: 'main\n' });
  git.git('tag', 'start');
  git.git('config', 'core.editor', ':');
  return new Twins(git);
}

export function expectSameFiles(twins: Twins, ...names: string[]) {
  for (const name of names) {
    const file = `${twins.judge.path}/.git/${name}`;
    expect(twins.read(`.git/${name}`), name).toBe(existsSync(file) ? readFileSync(file, 'utf8') : null);
  }
}

export function addHook(twins: Twins, name: string, script: string) {
  twins.both((git) => {
    git.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(`${git.path}/.git/hooks/${name}`, 0o755);
  });
}

export function resolve(twins: Twins) {
  twins.write({ f: 'both\n' });
  twins.git('add f');
}
