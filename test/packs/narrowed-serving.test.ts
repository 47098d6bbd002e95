import { expect, onTestFinished, test } from 'vitest';
import { openServedRepository } from '../../core/transport/serving/served-repository';
import { serveUploadPack } from '../../core/transport/serving/upload-pack';
import { TestRepository } from '../support/git';
import { gitClient, startServers } from './support';

test('a share gives out only what its branches lead to, whatever is asked for by id', async () => {
  const shared = TestRepository.init();
  shared.commit('First', { file: 'one\n' });
  shared.commit('Second', { file: 'two\n' });
  shared.write({ file: 'private\n' });
  shared.git('stash', '-q');
  shared.git('config', 'uploadpack.allowAnySHA1InWant', 'true');
  const offers = (name: string) => name.startsWith('refs/heads/');
  const servers = await startServers({
    admit: () => ({
      repository: openServedRepository(shared.path, { env: shared.env }),
      serve: (repository, options) => serveUploadPack(repository, { ...options, offers }),
    }),
  });
  onTestFinished(async () => void (await servers.stop()));
  for (const version of [2, 0]) {
    const client = TestRepository.init();
    const arrives = async (name: string) => {
      const id = shared.git('rev-parse', name);
      await gitClient(
        client,
        '-c',
        `protocol.version=${version}`,
        'fetch',
        `${servers.git}/it`,
        id,
      );
      return client.run(['cat-file', '-e', id]).status === 0;
    };
    for (const name of ['stash', 'stash:file']) expect(await arrives(name), name).toBe(false);
    for (const name of ['main:file', 'main~', 'main']) expect(await arrives(name), name).toBe(true);
  }
});
