import { runPlaitGit, straightenedClone } from '../patches/real-series';
import { tempFolder } from '../support/git';
import type { Bench } from './support/bench';
import { timed } from './support/timed';

const count = 100;

export default function (bench: Bench) {
  const git = straightenedClone(bench.repo.path, count);
  const exporting = ['format-patch', '--always', '-o', tempFolder(), 'base..series'];
  const files = git.git(...exporting).split('\n');
  const exported = timed(() => runPlaitGit(git, ...exporting));
  bench.ratio(
    `Export ${count} patches`,
    exported,
    bench.timeGit(exporting, git),
    'git format-patch',
  );

  const importing = ['am', '-q', '--keep-cr', '--empty=keep', '--whitespace=nowarn', ...files];
  git.git('checkout', '-qf', '--detach', 'base');
  const imported = timed(() => runPlaitGit(git, ...importing));
  git.git('checkout', '-qf', '--detach', 'base');
  // Another day, so that Git finds no commit made already.
  git.tick();
  bench.ratio(`Import ${count} patches`, imported, bench.timeGit(importing, git), 'git am');
}
