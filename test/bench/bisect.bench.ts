import { median, type Bench } from './support/bench';

export default async function (bench: Bench) {
  const choose = await bench.engineScript('bisect');
  const countFrom = (tip: string) => Number(bench.repo.git('rev-list', '--count', tip));
  const runs = Array.from({ length: 3 }, () => ({
    ...choose(bench.repo.path),
    git: bench.timeGit(['rev-list', '--bisect', 'HEAD']),
  }));
  const [{ id, weight, count }] = runs;
  if (count !== countFrom('HEAD') || weight !== countFrom(id))
    throw new Error('The suspects were miscounted');
  const of = (key: string) => median(runs.map((run) => run[key]));
  bench.ratio(
    `Next commit to test among ${count}, no cache`,
    of('time'),
    of('git'),
    'git rev-list --bisect',
    1,
  );
}
