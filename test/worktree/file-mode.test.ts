import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { TestRepository } from '../support/git';
import { Twins } from '../support/twins';

test('with core.fileMode off, the executable bit on disk is neither staged nor in the way', async () => {
  const git = TestRepository.init();
  git.write({ script: 'one\n', plain: 'one\n' });
  chmodSync(join(git.path, 'script'), 0o755);
  git.commit('First');
  git.commit('Second', { script: 'two\n', plain: 'two\n' });
  git.git('config', 'core.fileMode', 'false');
  const twins = new Twins(git);
  const swapBits = () =>
    twins.both(({ path }) => {
      chmodSync(join(path, 'script'), 0o644);
      for (const name of ['plain', 'new']) chmodSync(join(path, name), 0o755);
    });
  twins.write({ new: 'new\n' });
  swapBits();
  await twins.same('status -s', 'diff', 'switch -q --detach HEAD^');
  twins.write({ script: 'mine\n', plain: 'mine\n' });
  swapBits();
  await twins.same('diff', 'add -A', 'commit -qm Mine', 'update-index --chmod=+x new', 'status -s');
});
