import { builtOnce } from './built-once';
import { TestRepository } from './git';

export const signature = '-----BEGIN PGP SIGNATURE-----\n\nx\n-----END PGP SIGNATURE-----\n';

/**
 * Eight commits, two of them merges. `secret.env` comes in the second, and `lib` in the third.
 *
 *   Start - Add secret - Add lib - Grow lib - Merge side - Merge side again (main)
 *                              \- Rotate key -/- Zip it -/ (side)
 */
export const leakyProject = builtOnce(() => {
  const git = TestRepository.init();
  git.commit('Start', { 'README.md': 'hello\n' });
  git.commit('Add secret', { 'secret.env': 'KEY=1\n' });
  git.commit('Add lib\n\nSee TICKET-12.', { 'lib/a.js': 'a\n', 'lib/deep/b.js': 'b\n' });
  git.git('checkout', '-qb', 'side');
  git.commit('Rotate key', { 'secret.env': 'KEY=2\n' });
  git.git('tag', 'light');
  git.git('checkout', '-q', 'main');
  git.write({ 'lib/a.js': 'a\nmore\n' });
  git.git('commit', '-qam', 'Grow lib for TICKET-7', '--author=Zoë Old <old@example.com>');
  git.git('merge', '-q', '-m', 'Merge side', 'side');
  git.git('tag', '-a', 'v1', '-m', `First\n${signature}`);
  git.git('checkout', '-q', 'side');
  git.commit('Zip it', { 'lib/out/all.zip': 'PK\n', 'docs/é.txt': 'text\n' });
  git.git('checkout', '-q', 'main');
  git.git('merge', '-q', '-m', 'Merge side again', 'side');
  return git;
});
