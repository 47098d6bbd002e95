import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundleWithEngine } from '../../support/bundle';
import { tempFolder, TestRepository } from '../../support/git';
import { storedObjects } from '../../support/snapshot';
import { sweep } from '../../support/thorough';
import { ageObjects, blob, expectWhole, inGit, ours, project, stray } from './support';

const preload = join(import.meta.dirname, '../journal/kill-at-write.cjs');

test('gc, killed before any one of its writes, loses nothing and can be run again', async () => {
  const victim = await bundleWithEngine(`
    import { optimise } from 'core/operations/maintenance/optimise';
    import { openRepository } from 'core/store/repository';
    optimise(openRepository('.'), { cruft: process.argv[2] === 'cruft' });`);
  for (const mode of sweep(['cruft'], ['cruft', 'loose'])) {
    const git = project();
    const [expired, parent] = [stray(git, 'expired'), stray(git, 'parent')];
    git.git('tag', 'expired', expired);
    git.git('tag', 'parent', parent);
    git.git('repack', '-adqb', '--write-midx');
    git.git('commit-graph', 'write', '--reachable');
    git.git('tag', '-d', 'expired', 'parent');
    const oldEntry = `${expired} ${expired} A <a@b> 1000 +0000\told\n`;
    git.write({ '.git/logs/refs/tags/v1': oldEntry });
    git.commit('Loose');
    ageObjects(git, 30);
    const recent = [
      git.git('commit-tree', `${parent}^{tree}`, '-p', parent, '-m', 'Recent'),
      blob(git, 'recent'),
    ];
    const needed = git
      .git('rev-list', '--objects', '--no-object-names', '--all', ...recent)
      .split('\n');
    const refsOf = (it: TestRepository) => it.git('show-ref', '--head', '-d');
    const refs = refsOf(git);

    const copies = tempFolder('copies');
    const env = { ...git.env, COPY_AT_WRITES: copies };
    const run = spawnSync(process.execPath, ['--require', preload, victim, mode], {
      cwd: git.path,
      env,
      encoding: 'utf8',
    });
    expect(run.status, run.stderr).toBe(0);
    expect(storedObjects(git)).toEqual(needed.sort());
    expect(readdirSync(copies).length).toBeGreaterThan(40);

    let last = '';
    for (let nth = 1; nth <= readdirSync(copies).length; nth++) {
      const killed = new TestRepository(join(copies, `${nth}`), git.env);
      const files = readdirSync(inGit(killed), { recursive: true }) as string[];
      const visible = files.filter((name) => !/tmp_|\.lock$/.test(name)).join();
      const isNew = visible !== last;
      last = visible;
      if (!sweep(isNew, true)) continue;
      const label = `killed at write ${nth}`;
      expect(storedObjects(killed), label).toEqual(expect.arrayContaining(needed));
      expect(refsOf(killed), label).toBe(refs);
      expectWhole(killed, label);
      if (nth % sweep(5, 1) !== 0) continue;
      for (const name of files) if (name.endsWith('.lock')) rmSync(inGit(killed, name));
      await ours(killed, 'gc');
      expect(storedObjects(killed), label).toEqual(expect.arrayContaining(needed));
    }
  }
}, 600_000);
