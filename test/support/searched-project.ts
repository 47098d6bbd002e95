import { TestRepository } from './git';

const filler = (name: string) =>
  Array.from({ length: 20 }, (_, nth) => `${name} setting number ${nth}\n`).join('');
const client = (timeout: number, rest = '') => `timeout = ${timeout}\n${filler('client')}${rest}`;

/**
 * A history to search: a file that is edited, renamed, moved with its folder and copied, several
 * people, a merge, a binary file, and a branch `backport` with one commit picked from `main`.
 */
export function searchedProject() {
  const repo = TestRepository.init();
  const by = (name: string, email: string) =>
    Object.assign(repo.baseEnv, { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email });
  by('Ada Example', 'ada@example.com');
  repo.commit('Start the client', { 'src/http.txt': client(30), 'src/url.txt': filler('url') });
  repo.commit('Write notes\n\nThey mention the retry policy.', { 'notes.txt': 'Un café\n' });
  repo.git('tag', 'v1');
  by('Grace Sample', 'grace@example.com');
  const picked = repo.commit('Shorten the wait', { 'src/http.txt': client(10) });
  repo.commit('Rename the client', { 'src/http.txt': null, 'src/client.txt': client(10, 'a\n') });
  repo.git('switch', '-qc', 'topic');
  repo.commit('Retry after a timeout', { 'src/client.txt': client(10, 'retry on timeout\n') });
  repo.git('switch', '-q', 'main');
  by('Zoë Müller', 'zoe@example.com');
  repo.commit('Add a logo', { 'logo.bin': '\0timeout\n', 'notes.txt': 'Un café\nTimeout 100\n' });
  repo.tick();
  repo.git('merge', '-q', '--no-ff', '-m', 'Merge the retries', 'topic');
  by('Ada Example', 'ada@example.com');
  const latest = client(60, 'retry on timeout\n');
  repo.commit('Wait longer', { 'src/client.txt': latest });
  const moved = { 'lib/net/client.txt': latest, 'lib/net/url.txt': filler('url') };
  repo.commit('Move the sources', { src: null, ...moved });
  repo.commit('Copy the client', { 'copy.txt': latest });
  const reordered = `${filler('client')}timeout = 60\nretry on timeout\n`;
  repo.commit(`Reorder ${'a'.repeat(40)}!`, { 'lib/net/client.txt': reordered });
  repo.git('switch', '-qc', 'backport', 'v1');
  repo.tick();
  repo.git('cherry-pick', picked);
  repo.commit('Prepare the release', { 'version.txt': '1.1\n' });
  repo.git('switch', '-q', 'main');
  return repo;
}
