import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, TestRepository } from './git';

/**
 * `topic` has the commits tagged one to six, of which `two` conflicts with main, `four` is on main
 * under another id, and `five` is part of a commit there. `stacked` points at `three`.
 */
export function project(...initFlags: string[]) {
  const git = TestRepository.init(...initFlags);
  const commit = (tag: string, message: string, files = {}) =>
    git.git('tag', tag, git.commit(message, files));
  git.git('config', 'core.editor', ':');
  commit('base', 'Base', { f: 'base\n', notes: 'notes\n' });
  git.git('checkout', '-qb', 'topic');
  commit('one', 'Add a', { a: 'a\n' });
  commit('two', 'Change f\n\n#12 asked for it.', { f: 'topic\n' });
  commit('three', 'Add b\n\nWith a body.', { 'src/b': 'b\n' });
  git.git('branch', 'stacked');
  commit('four', 'Add c', { c: 'c\n' });
  commit('five', 'Add d', { d: 'd\n' });
  commit('six', 'squash! Add a\n\nMore on a.', { a: 'a\nmore\n' });
  git.git('checkout', '-q', 'main');
  git.commit('Add c on main', { c: 'c\n' });
  commit('calm', 'Add d and e', { d: 'd\n', e: 'e\n' });
  git.commit('Change f on main', { f: 'main\n' });
  git.git('checkout', '-q', 'topic');
  return git;
}

export function textOf(git: TestRepository, name: string) {
  const file = join(git.path, name);
  return existsSync(file) ? readFileSync(file, 'latin1') : null;
}

/** The environment in which `rebase -i` is given this list. */
export function withList(...lines: string[]) {
  const file = join(tempFolder(), 'list');
  writeFileSync(file, lines.map((line) => `${line}\n`).join(''));
  return { GIT_SEQUENCE_EDITOR: `cp ${file}` };
}
