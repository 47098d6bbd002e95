import { tempFolder } from '../support/git';
import { median, percentile, type Bench } from './support/bench';

const sampleSize = 40;

export default async function (bench: Bench) {
  const all = bench.repo.git('rev-list', 'HEAD').split('\n');
  const ids = all.filter((_, nth) => nth % Math.ceil(all.length / sampleSize) === 0);
  const ask = await bench.engineScript('lineage');
  const { standing, folding } = ask(bench.repo.path, tempFolder(), ...ids);
  const ofGit = ids
    .filter((_, nth) => nth % 8 === 4 || ids.length < 8)
    .map(
      (id) =>
        bench.timeGit(['for-each-ref', '--contains', id]) +
        bench.timeGit(['describe', '--always', id]),
    );
  const name = "A commit's branches and releases";
  bench.ratio(name, median(standing), median(ofGit), 'git --contains, describe', 0.1);
  bench.figure(`${name}, 95th percentile`, percentile(standing, 0.95));
  bench.figure('Laying out again after a fold', median(folding));
}
