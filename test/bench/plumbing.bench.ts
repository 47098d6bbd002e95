import type { Bench } from './support/bench';
import { crowdedRepository } from './support/crowded-refs';

const refCount = Number(process.env.PLAIT_BENCH_REFS ?? 100_000);

export default async function (bench: Bench) {
  const plaitGit = await bench.engineScript('packs');
  const compare = (name: string, args: string[], repo = bench.repo) =>
    bench.ratio(
      name,
      plaitGit(repo.path, ...args).time,
      bench.timeGit(args, repo),
      `git ${args[0]}`,
    );
  compare('Export as tar.gz', ['archive', '--format=tar.gz', 'HEAD']);

  const crowded = crowdedRepository(bench.repo, refCount);
  const many = `${refCount.toLocaleString('en')} refs`;
  compare(
    `List ${many} by date`,
    ['for-each-ref', '--sort=-creatordate', '--format=%(refname) %(subject)'],
    crowded,
  );
}
