import { setTimeout as sleep } from 'node:timers/promises';
import { widePath, wideRepository } from '../support/wide-tree';
import { median, type Bench } from './support/bench';
import { timeSavedFiles } from './support/saved-file';

const fileCount = 100_000;
const branches = { few: 100, many: 5 };

export default async function (bench: Bench) {
  const engine = await bench.engineScript('worktree');
  const repo = wideRepository(fileCount, branches);
  // Neither side should be timed while it has racy entries to read.
  const settle = async () => {
    await sleep(1100);
    repo.git('status');
  };

  repo.write({ [widePath(5001)]: 'saved\n' });
  await settle();
  const runs = Array.from({ length: 7 }, () => ({
    ...engine(repo.path, 'status', widePath(5001)),
    git: bench.timeGit(['status'], repo),
  }));
  if (runs.some(({ changed }) => changed !== 1)) throw new Error('Status missed the saved file');
  const of = (key: string) => median(runs.map((run) => run[key]));
  bench.ratio(`Status of ${fileCount} files, first`, of('first'), of('git'), 'git status', 1.5);
  bench.ratio('Status again, index unchanged', of('again'), of('git'), 'git status', 1.5);
  bench.figure('Status of one saved file', of('oneFile'), 200);
  const saved = Array.from({ length: 9 }, (_, nth) => widePath(10_001 + nth * 10_000));
  bench.figure(
    'A saved file appears in the window',
    median(await timeSavedFiles(repo, saved)),
    200,
  );
  repo.git('restore', ...saved);
  await settle();

  for (const [branch, step] of Object.entries(branches)) {
    const [cold, warm, gits] = [[], [], []];
    const goBack = () => {
      repo.git('switch', '-q', 'main');
      return settle();
    };
    for (let round = 0; round < 3; round++) {
      gits.push(bench.timeGit(['switch', '-q', branch], repo));
      await goBack();
      cold.push(engine(repo.path, 'switch', branch).time);
      await goBack();
      warm.push(engine(repo.path, 'switch', branch, 'after-status').time);
      await goBack();
    }
    const name = `Switch that changes ${fileCount / step} of them`;
    bench.ratio(`${name}, in an open window`, median(warm), median(gits), 'git switch', 2);
    bench.ratio(`${name}, in a new process`, median(cold), median(gits), 'git switch', 2);
  }
}
