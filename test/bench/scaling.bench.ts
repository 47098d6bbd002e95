import { setTimeout as sleep } from 'node:timers/promises';
import { tempFolder } from '../support/git';
import { wideRepository } from '../support/wide-tree';
import { median, type Bench } from './support/bench';
import { crowdedRepository } from './support/crowded-refs';
import { hugeHistory } from './support/huge-history';

type Call = [name: string, input: object];
type Cost = { time: number; memory: number };

const share = Number(process.env.PLAIT_BENCH_SHARE ?? 1);

export default async function (bench: Bench) {
  const service = await bench.engineScript('service');
  /** In one new process. */
  const costOf = (path: string, cache: string, ...calls: Call[]): Cost => {
    const answers = service(path, cache, JSON.stringify(calls));
    const time = answers.reduce((sum, answer) => sum + answer.time, 0);
    return { time, memory: answers.at(-1).memory };
  };
  const compare = <Subject>(
    name: string,
    pair: Subject[],
    cost: (it: Subject) => Cost,
    runs = 3,
  ) => {
    const rounds = Array.from({ length: runs }, () => pair.map(cost));
    for (const [key, unit] of Object.entries({ time: 'ms', memory: 'MB' })) {
      const [few, many] = [0, 1].map((size) => median(rounds.map((round) => round[size][key])));
      bench.ratio(`${name}: ${key}`, many, few, 'a tenth of them', 12, unit);
    }
  };
  const sizes = (most: number) => [(most * share) / 10, most * share];
  const cache = tempFolder();
  const open: Call = ['history.open', { args: [] }];

  const commits = sizes(1_500_000);
  const histories = commits.map((count) => hugeHistory(count).path);
  compare(`Graph of ${commits[1]} commits`, histories, (path) => costOf(path, cache, open), 1);
  compare('The same, reopened', histories, (path) => costOf(path, cache, open));

  const files = sizes(100_000);
  const trees = files.map((count) => wideRepository(count, { other: 10 }));
  // Files as new as the index would have to be read.
  await sleep(1100);
  for (const repo of trees) repo.git('status');
  compare(`Status of ${files[1]} files`, trees, ({ path }) =>
    costOf(path, cache, ['changes.status', { reach: 'everything' }]),
  );
  compare('A commit that changes a tenth', trees, (repo) =>
    costOf(repo.path, cache, ['detail.open', { id: repo.git('rev-parse', 'other') }]),
  );
  compare('A switch to it', trees, (repo) => {
    const cost = costOf(repo.path, cache, [
      'branch.switch',
      { destination: { kind: 'branch', name: 'other' } },
    ]);
    if (repo.git('branch', '--show-current') !== 'other') throw new Error('It did not switch');
    repo.git('switch', '-q', 'main');
    return cost;
  });

  const refs = sizes(100_000);
  const crowds = refs.map((count) => crowdedRepository(bench.repo, count).path);
  const table = { version: '', base: 'HEAD', kind: 'all', filter: '', isDescending: true };
  for (const path of crowds) costOf(path, cache, open);
  compare(`Graph, labels and list of ${refs[1]} refs`, crowds, (path) =>
    costOf(path, cache, open, ['refs.list', {}]),
  );
  for (const column of ['age', 'name', 'ahead']) {
    compare(`Their table by ${column}`, crowds, (path) =>
      costOf(path, cache, ['refTable.page', { ...table, column, start: 0, count: 200 }]),
    );
  }
}
