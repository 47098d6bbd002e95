// Compares the names that Plait gives commits, and what contains them, with Git's on any repository.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isolatedEnv } from '../support/git';
import { isNearerName } from '../support/nearer-names';
import { report, runComparison, shuffled } from './harness';

const plaitGit = fileURLToPath(new URL('../../dist/plait-git/index.cjs', import.meta.url));

/** Each prints a line for every commit that it is given. */
const namers = [
  'describe --always',
  'describe --always --tags --long --first-parent',
  'describe --always --all',
  'describe --always --contains',
  'name-rev',
];

/** Each is run for one commit at a time, on a hundredth as many. */
const listings = [
  'tag --contains',
  'tag --merged',
  'branch -a --contains',
  'branch -a --no-merged',
];

function compare(cwd: string, samples: number, seed: number) {
  const env = isolatedEnv();
  // The owner of the repository does not matter here, since nothing of theirs is run.
  execFileSync('git', ['config', '--global', 'safe.directory', '*'], { env });
  const options = { cwd, env, encoding: 'latin1', maxBuffer: 2 ** 30 } as const;
  const git = (args: string[]) => execFileSync('git', args, options);
  const plait = (args: string[]) =>
    spawnSync(process.execPath, [plaitGit, ...args], options).stdout;
  const all = git(['rev-list', '--all']).split('\n').filter(Boolean);
  const commits = shuffled(all, seed).slice(0, samples);
  const judge = (check: string, asked: string[], wrong: string[], nearer = 0) => {
    const same = `${asked.length - wrong.length - nearer} of ${asked.length} identical`;
    const verdict = nearer > 0 ? `${same}; ${nearer} by a nearer tag, as since Git 2.40` : same;
    return report(check, verdict, wrong.length === 0 && asked.length > 0, wrong);
  };

  const named = namers.map((command) => {
    const [theirs, ours] = [git, plait].map((run) =>
      run([...command.split(' '), ...commits]).split('\n'),
    );
    const others = [...commits.keys()].filter((at) => ours[at] !== theirs[at]);
    const wrong = others
      .filter((at) => !isNearerName(git, command, commits[at], ours[at] ?? '', theirs[at]))
      .map((at) => `${commits[at]}: ${ours[at]}, not ${theirs[at]}`);
    return judge(command, commits, wrong, others.length - wrong.length);
  });
  const few = commits.slice(0, Math.ceil(samples / 100));
  const listed = listings.map((command) => {
    const differs = (args: string[]) => git(args) !== plait(args);
    return judge(
      command,
      few,
      few.filter((id) => differs([...command.split(' '), id])),
    );
  });
  return [...named, ...listed].every(Boolean);
}

runComparison('lineage', compare, 500);
