import { tempFolder, TestRepository } from '../support/git';
import type { Bench } from './support/bench';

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

  const crowded = new TestRepository(tempFolder());
  crowded.git('clone', '-q', '--bare', '--shared', bench.repo.path, '.');
  const ids = crowded.git('rev-list', 'HEAD').split('\n');
  const lines = Array.from(
    { length: refCount },
    (_, nth) => `${ids[(nth * 7919) % ids.length]} refs/heads/topic/${nth}\n`,
  );
  crowded.write({ 'packed-refs': lines.join(''), HEAD: `${ids[0]}\n` });
  crowded.git('pack-refs', '--all');
  const many = `${refCount.toLocaleString('en')} refs`;
  compare(
    `List ${many} by date`,
    ['for-each-ref', '--sort=-creatordate', '--format=%(refname) %(subject)'],
    crowded,
  );
  const table = (await bench.engineScript('ref-table'))(crowded.path, tempFolder());
  bench.figure(`Table of ${many}: first page, with ahead and behind`, table.first);
  bench.figure('Sorting it by name', table.byName);
  bench.figure('Sorting it by ahead', table.byAhead);
  bench.figure('Another page of it', table.paging);
}
