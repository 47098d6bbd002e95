import { join } from 'node:path';
import { TestRepository } from '../support/git';
import { expect, test } from './support';
import { tapWire } from './support/wire';

test('opens the repository around a subfolder, with paths from its top', async ({ openPlait }) => {
  const repository = TestRepository.init();
  repository.commit('First', { 'src/a.c': 'a' });
  const wire = await tapWire(await openPlait(join(repository.path, 'src'), ['main', '--', 'a.c']));
  expect((await wire.call('app.start')).output.repository).toEqual({
    path: repository.path,
    name: 'repo',
    args: ['main', '--', 'src/a.c'],
  });
});
