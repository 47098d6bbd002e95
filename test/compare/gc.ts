// Collects two copies of any repository, one with Plait and one with Git. The original is only read.
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkRepository } from '../../core/operations/health/check';
import { optimise } from '../../core/operations/maintenance/optimise';
import { repack } from '../../core/operations/maintenance/repack';
import { withStoredView } from '../../core/store/packing/stored-view';
import { openRepository, type Repository } from '../../core/store/repository';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { report, runComparison } from './harness';

const targetRatio = 1.15;

function copyOf(path: string) {
  const env = isolatedEnv();
  const source = openRepository(path, { env: process.env });
  const copy = new TestRepository(tempFolder(), env);
  cpSync(source.commonDir, copy.path, { recursive: true, preserveTimestamps: true });
  copy.git('config', '--file', 'config', 'core.bare', 'true');
  return copy;
}

function packBytesOf({ path }: TestRepository) {
  const folder = join(path, 'objects/pack');
  const packs = readdirSync(folder).filter((name) => name.endsWith('.pack'));
  return packs.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
}

const reachableIn = (git: TestRepository) =>
  git.git('rev-list', '--objects', '--no-object-names', '--all').split('\n').sort().join();

function withPlait<T>(git: TestRepository, work: (repository: Repository) => T) {
  const repository = openRepository(git.path, { env: git.env });
  const start = process.cpuUsage();
  try {
    const result = work(repository);
    const { user, system } = process.cpuUsage(start);
    return { result, time: `${((user + system) / 1e6).toFixed(1)} s of CPU` };
  } finally {
    repository.close();
  }
}

const ways: [command: string, work: (repository: Repository) => unknown][] = [
  ['gc --prune=now', (it) => optimise(it, { expiry: Infinity })],
  [
    'repack -adf',
    (it) => repack(it, { all: true, deletes: true, expiry: Infinity, reuseDeltas: false }),
  ],
];

void runComparison('gc', (path) => {
  const [ours, theirs] = [copyOf(path), copyOf(path)];
  const before = reachableIn(theirs);
  const results = ways.flatMap(([command, work]) => {
    const { time } = withPlait(ours, work);
    theirs.git(...command.split(' '), '-q');
    const [size, gitSize] = [ours, theirs].map(packBytesOf);
    const isWhole =
      reachableIn(ours) === before && ours.run(['fsck', '--no-dangling']).status === 0;
    return [
      report(
        `${command}: Git finds every object`,
        `${before.split(',').length} objects, ${time}`,
        isWhole,
      ),
      report(
        `${command}: size`,
        `${size} bytes, ${(size / gitSize).toFixed(3)} of Git's`,
        size <= gitSize * targetRatio,
      ),
    ];
  });
  const { result, time } = withPlait(ours, (it) => withStoredView(it, {}, checkRepository));
  const flawed = result.flaws.map(({ id, kind }) => `${id}: ${kind}`).sort();
  const gitFlawed = [...new Set(ours.run(['fsck']).stderr.match(/\w{40,}: \w+(?=: )/g))].sort();
  const agrees = flawed.join() === gitFlawed.join() && result.losses.length === 0;
  return [...results, report('fsck: the same flaws', `${flawed.length}, ${time}`, agrees)].every(
    Boolean,
  );
});
