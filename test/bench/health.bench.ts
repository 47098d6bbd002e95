import { tempFolder, TestRepository } from '../support/git';
import type { Bench } from './support/bench';

export default async function (bench: Bench) {
  const [ours, theirs] = [1, 2].map(() => {
    const copy = new TestRepository(tempFolder(), bench.repo.env);
    copy.git('clone', '-q', '--bare', '--dissociate', bench.repo.path, '.');
    return copy;
  });
  const { check, lost, gc } = (await bench.engineScript('health'))(ours.path);
  bench.ratio('Checking every object', check, bench.timeGit(['fsck'], theirs), 'git fsck');
  const ofGit = bench.timeGit(['fsck', '--connectivity-only', '--no-reflogs'], theirs);
  bench.ratio('Finding lost commits', lost, ofGit, 'git fsck --connectivity-only');
  bench.ratio('Optimising, with verification', gc, bench.timeGit(['gc', '-q'], theirs), 'git gc');
  const packSize = (git: TestRepository) =>
    +/size-pack: (\d+)/.exec(git.git('count-objects', '-v'))![1];
  bench.ratio('The pack after gc', packSize(ours), packSize(theirs), 'git gc', 1.15, 'KiB');
}
