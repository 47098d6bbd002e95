// Hunts seeded culprits in any repository with Plait and with Git. The repository is only read.
import { idealSteps } from '../../core/history/bisect/choice';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { Searches } from './bisect-searches';
import { report, runComparison, shuffled } from './harness';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function borrowedCopyOf(path: string) {
  const copy = new TestRepository(tempFolder('copy.git'));
  copy.git('config', '--global', 'safe.directory', '*');
  const source = openRepository(path, { env: copy.env });
  copy.git('clone', '-q', '--bare', '--shared', source.workTree ?? source.gitDir, '.');
  copy.git('commit-graph', 'write', '--reachable');
  return copy;
}

function compare(path: string, samples: number, seed: number) {
  const copy = borrowedCopyOf(path);
  const root = copy.git('rev-list', '--first-parent', '--max-parents=0', 'HEAD');
  const repository = openRepository(copy.path, { env: copy.env });
  const searches = new Searches(copy, repository, copy.git('rev-parse', 'HEAD'), root);
  const { length } = searches.suspects;
  if (length === 0) return report('culprits', 'this repository has only one commit', false);
  const hunts = shuffled([...searches.suspects], seed)
    .slice(0, samples)
    .map((culprit) => {
      const test = searches.testFor(culprit);
      return { culprit, plait: searches.withPlait(test), git: searches.withGit(test) };
    });
  const missed = hunts
    .filter(({ culprit, plait }) => plait.candidates?.join() !== culprit)
    .map(({ culprit }) => culprit);
  const [ours, gits] = (['plait', 'git'] as const).map((side) =>
    mean(hunts.map((hunt) => hunt[side].steps)),
  );
  const variance = mean(
    hunts.map(({ plait, git }) => (plait.steps - git.steps - (ours - gits)) ** 2),
  );
  const passed = [
    report(
      `culprits found among ${length}`,
      `${hunts.length - missed.length} of ${hunts.length}`,
      missed.length === 0,
      missed,
    ),
    report('steps on average', `${ours.toFixed(3)} against ${gits.toFixed(3)}`, ours <= gits),
  ];
  console.log(
    `     standard error of the difference ${Math.sqrt(variance / hunts.length).toFixed(3)}`,
  );
  console.log(`     perfect halving averages ${idealSteps(length).toFixed(3)} over all culprits`);
  return passed.every(Boolean);
}

runComparison('bisect', compare, 200);
