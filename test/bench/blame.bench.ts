import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import { median, type Bench } from './support/bench';

/** diff.c in Git's own repository; elsewhere, the file that recent commits changed most. */
function busiestFile({ repo }: Bench) {
  const paths = new Set(repo.git('ls-files').split('\n'));
  if (paths.has('diff.c')) return 'diff.c';
  const counts = new Map<string, number>();
  for (const path of repo.git('log', '-2000', '--format=', '--name-only').split('\n'))
    if (paths.has(path)) counts.set(path, (counts.get(path) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0][0];
}

export default function (bench: Bench) {
  const { repo } = bench;
  const args = ['blame', 'HEAD', '--', busiestFile(bench)];
  const expected = repo.run(args).stdout;
  const timePlait = () => {
    const started = performance.now();
    const { stdout } = spawnSync(
      process.execPath,
      [join(root, 'dist/plait-git/index.cjs'), ...args],
      {
        cwd: repo.path,
        env: repo.env,
        maxBuffer: 2 ** 30,
      },
    );
    const time = performance.now() - started;
    if (stdout.toString('latin1') !== expected) throw new Error("The blame differs from Git's");
    return time;
  };
  const runs = Array.from({ length: 5 }, () => [timePlait(), bench.timeGit(args)]);
  const [ours, git] = [0, 1].map((nth) => median(runs.map((run) => run[nth])));
  bench.ratio(`plait-git blame ${args.at(-1)}, no cache`, ours, git, 'git blame', 1.2);
}
