import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tempFolder, TestRepository } from '../support/git';
import { median, type Bench } from './support/bench';

const leastObjects = 100_000;

/** The earliest part of the history with enough objects, packed by Git, so that a round takes seconds. */
function earlyHistory({ repo }: Bench) {
  const line = repo.git('rev-list', '--first-parent', '--reverse', 'HEAD').split('\n');
  const countAt = (nth: number) => Number(repo.git('rev-list', '--objects', '--count', line[nth]));
  let nth = Math.min(1000, line.length - 1);
  while (nth < line.length - 1 && countAt(nth) < leastObjects) {
    nth = Math.min(Math.ceil(nth * 1.3), line.length - 1);
  }
  const source = TestRepository.init('--bare');
  const prefix = join(source.path, 'objects/pack/pack');
  repo.gitWithInput(
    `${line[nth]}\n`,
    'pack-objects',
    '-q',
    '--revs',
    '--delta-base-offset',
    prefix,
  );
  source.git('update-ref', 'HEAD', line[nth]);
  return { source, count: countAt(nth) };
}

export default async function (bench: Bench) {
  const { source, count } = earlyHistory(bench);
  if (count < leastObjects) return bench.skip('Clone over file://', `only ${count} objects`);
  const plaitGit = await bench.engineScript('packs');
  const place = new TestRepository(tempFolder());
  const cloneTo = (folder: string) => {
    rmSync(join(place.path, folder), { recursive: true, force: true });
    return ['clone', '-q', pathToFileURL(source.path).href, folder];
  };
  const rounds = Array.from({ length: 3 }, () => ({
    git: bench.timeGit(cloneTo('theirs'), place),
    ...plaitGit(place.path, ...cloneTo('ours')),
  }));
  place.git('-C', 'ours', 'fsck', '--connectivity-only', '--no-dangling');
  const of = (key: string) => rounds.map((round) => round[key]);
  bench.ratio(
    `Clone of ${count} objects over file://`,
    median(of('time')),
    median(of('git')),
    'git clone',
    2,
  );
  bench.figure('Memory for that clone', Math.max(...of('megabytes')), 500, 'MB');

  const afresh = ['pack-objects', '-q', '--all', '--delta-base-offset', '--no-reuse-delta'];
  const gitTime = bench.timeGit([...afresh, join(place.path, 'pack')], source);
  const gitsPack = readdirSync(place.path).find((name) => name.endsWith('.pack'));
  const { time, bytes } = plaitGit(source.path, ...afresh, '--stdout');
  const { size } = statSync(join(place.path, gitsPack));
  bench.ratio('Packing them with new deltas', time, gitTime, 'git pack-objects');
  bench.ratio('The size of that pack', bytes / 1024, size / 1024, "Git's", 1.15, 'KB');
}
