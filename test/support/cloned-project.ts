import { builtOnce } from './built-once';
import { tempFolder, TestRepository } from './git';

export const lines = (...changed: string[]) =>
  ['1', '2', '3', '4', '5', '6', '7', '8'].map((line, at) => `${changed[at] || line}\n`).join('');

/** A clone on main, with `topic` beside it and `origin/remote-only` not yet checked out. */
export const clonedProject = builtOnce(() => {
  const origin = TestRepository.init();
  origin.commit('Start', { a: lines(), b: 'b\n', 'dir/c': 'c\n', '.gitignore': '*.o\n' });
  origin.git('tag', '-am', 'First', 'v1');
  origin.git('switch', '-qc', 'remote-only');
  origin.commit('Remote work', { r: 'r\n' });
  origin.git('switch', '-q', 'main');
  origin.commit('Second', { b: 'b2\n' });
  const test = new TestRepository(tempFolder('repo'), origin.baseEnv);
  test.time = origin.time;
  test.git('clone', '-q', '--template=', origin.path, '.');
  test.git('switch', '-qc', 'topic');
  test.commit('Topic work', { a: lines('topic'), new: 'new\n', 'dir/c': null });
  test.git('switch', '-q', 'main');
  return test;
});
