import { builtOnce } from './built-once';
import { TestRepository } from './git';

/** `topic` conflicts with main in its first commit; `left` and `right` do not; `old` is behind. */
export const forkedProject = builtOnce(() => {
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
  return git;
});
