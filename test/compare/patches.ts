// Exports and imports the newest changes of any repository with Plait and with Git. It is only read.
import { readFileSync } from 'node:fs';
import { runPlaitGit, straightenedClone } from '../patches/real-series';
import { tempFolder } from '../support/git';
import { report, runComparison } from './harness';

await runComparison(
  'patches',
  (path, samples) => {
    const git = straightenedClone(path, samples);
    const flags = ['format-patch', '--signature=The end', '--always', 'base..series', '-o'];
    const theirs = git.git(...flags, tempFolder()).split('\n');
    const ours = runPlaitGit(git, ...flags, tempFolder())
      .trimEnd()
      .split('\n');
    const differing = theirs.filter(
      (file, at) => !readFileSync(file).equals(readFileSync(ours[at])),
    );
    const imported = (am: (...args: string[]) => unknown, files: string[]) => {
      git.git('checkout', '-qf', '--detach', 'base');
      am('am', '-q', '--keep-cr', '--empty=keep', '--whitespace=nowarn', ...files);
      return git.git('rev-parse', 'HEAD', 'HEAD^{tree}');
    };
    const byGit = imported((...args) => git.git(...args), ours);
    const byPlait = imported((...args) => runPlaitGit(git, ...args), theirs);
    const isRight = byGit.endsWith(git.git('rev-parse', 'series^{tree}'));
    return [
      report(
        'patches identical',
        `${theirs.length - differing.length} of ${theirs.length}`,
        differing.length === 0,
        differing,
      ),
      report("Git applies Plait's to the right tree", isRight ? 'yes' : 'no', isRight),
      report(
        "Plait applies Git's to the same ids",
        byGit === byPlait ? 'yes' : 'no',
        byGit === byPlait,
      ),
    ].every(Boolean);
  },
  300,
);
