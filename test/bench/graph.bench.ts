import { tempFolder } from '../support/git';
import { median, type Bench } from './support/bench';

export default async function (bench: Bench) {
  const layOut = await bench.engineScript('graph');
  const commitCount = Number(bench.repo.git('rev-list', '--count', 'HEAD'));
  const runs = Array.from({ length: 7 }, () => {
    const cache = tempFolder();
    const [cold, cached] = [1, 2].map(() => layOut(bench.repo.path, cache, 'HEAD'));
    if (cold.rows !== commitCount || cached.rows !== commitCount)
      throw new Error('The graph is incomplete');
    return {
      cold: cold.time,
      cached: cached.time,
      git: bench.timeGit(['rev-list', '--topo-order', '--parents', 'HEAD']),
    };
  });
  const of = (key: string) => median(runs.map((run) => run[key]));
  bench.ratio(
    `Whole graph of ${commitCount} commits, no cache`,
    of('cold'),
    of('git'),
    'git rev-list',
    1,
  );
  bench.ratio('Whole graph, reopened', of('cached'), of('git'), 'git rev-list', 0.25);
}
