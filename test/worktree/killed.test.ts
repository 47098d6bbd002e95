import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundleWithEngine } from '../support/bundle';
import { TestRepository } from '../support/git';
import { filesOf, twinOf } from '../support/worktree';

test('a switch killed before any one of its writes leaves each file old or new, and loses nothing', async () => {
  const script = await bundleWithEngine(`
    import { openRepository } from 'core/store/repository';
    import { switchTrees } from 'core/worktree/checkout';
    import { Worktree } from 'core/worktree/worktree';
    const [step, from, to] = process.argv.slice(2);
    const fs = require('node:fs');
    let writes = 0;
    for (const name of ['writeFileSync', 'renameSync', 'unlinkSync', 'mkdirSync', 'rmdirSync', 'fsyncSync']) {
      const real = fs[name];
      fs[name] = (...args) => (writes++ === Number(step) ? process.kill(process.pid, 'SIGKILL') : real(...args));
    }
    switchTrees(new Worktree(openRepository('.')), { from, to });`);
  const start = TestRepository.init();
  start.commit('one', { changed: '1', 'old/gone': '1', edited: '1' });
  start.commit('two', { changed: '2', old: null, 'new/added': '2' });
  const [from, to] = start.git('rev-parse', 'HEAD~^{tree}', 'HEAD^{tree}').split('\n');
  start.git('reset', '-q', '--hard', 'HEAD~');
  start.write({ edited: 'mine', untracked: 'mine', staged: 'mine' });
  start.git('add', 'staged');

  for (let step = 0; ; step++) {
    const repository = twinOf(start);
    const { signal, status } = spawnSync(process.execPath, [script, `${step}`, from, to], {
      cwd: repository.path,
      env: repository.env,
    });
    const files = filesOf(repository);
    expect(files).toMatchObject({
      changed: expect.stringMatching(/^[12]$/),
      edited: 'mine',
      untracked: 'mine',
    });
    expect([undefined, '2']).toContain(files['new/added']);
    expect(repository.git('status', '-s', '-uall', ':!new')).toMatch(
      /^A {2}staged\n\?\? untracked$/m,
    );
    repository.git('fsck');
    if (signal) continue;
    expect([status, files.changed]).toEqual([0, '2']);
    expect(step).toBeGreaterThan(8);
    break;
  }
});
