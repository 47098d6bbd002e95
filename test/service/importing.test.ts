import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder, TestRepository } from '../support/git';
import { windowOn } from './changes-support';

function project() {
  const git = TestRepository.init();
  git.commit('Start', { file: 'one\n' });
  const { call } = windowOn(git);
  const importing = (stream: string, force = false) => {
    const place = new TestRepository(tempFolder());
    place.write({ stream });
    return call('stream.import', { path: join(place.path, 'stream'), force });
  };
  return { git, importing };
}

const commit = (ref: string, from = '') =>
  `commit ${ref}\nmark :1\ncommitter A <a@x> 1 +0000\ndata 0\n${from && `from ${from}\n`}M 644 inline file\ndata 4\ntwo\n`;

test('the files of an import move with the branch, or not at all', async () => {
  const { git, importing } = project();
  const start = git.git('rev-parse', 'main');
  git.git('branch', 'topic');
  const clash = `${commit('refs/heads/main', start)}reset refs/heads/topic/below\nfrom :1\n`;
  await expect(importing(clash)).rejects.toThrow('topic');
  expect([git.git('rev-parse', 'main'), git.git('status', '-s')]).toEqual([start, '']);
  await importing(commit('HEAD', start));
  expect([git.git('rev-parse', 'main~'), git.git('status', '-s')]).toEqual([start, '']);
});

test('only the user can have an import replace or delete a ref', async () => {
  const { git, importing } = project();
  for (const name of ['replaced', 'deleted']) git.git('branch', name);
  git.git('tag', '-m', 'Mine', 'v1');
  const before = git.git('show-ref');
  const stream = [
    `feature force\n${commit('refs/heads/replaced')}`,
    `reset refs/heads/deleted\nfrom ${'0'.repeat(40)}\n`,
    'tag v1\nfrom :1\ntagger A <a@x> 1 +0000\ndata 0\n',
  ].join('');
  const { warnings } = await importing(stream);
  expect(git.git('show-ref')).toBe(before);
  expect(warnings).toHaveLength(3);
  await importing(stream, true);
  expect(git.git('rev-parse', 'v1^{}')).toBe(git.git('rev-parse', 'replaced'));
  expect(git.git('branch', '--list', 'deleted')).toBe('');
});
