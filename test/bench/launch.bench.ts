import which from 'which';
import { packArguments } from '../../electron/launcher/launch';
import { root } from '../../electron/scripts/install.js';
import { appEnv } from '../e2e/support/launch';
import { tempFolder } from '../support/git';
import { median, type Bench } from './support/bench';
import { emptyApplication, timeElectron, timeGitk } from './support/launch-timing';

export default async function (bench: Bench) {
  if (process.env.PLAIT_TEST_HOST !== 'electron') return bench.skip('Launch', 'it needs Electron');
  const { path } = bench.repo;
  const empty = emptyApplication();
  const runs: Record<string, number>[] = [];
  for (let run = 0; run < 5; run++) {
    const env = appEnv({ home: tempFolder('home') });
    const launch = () => timeElectron([root, packArguments([])], path, env, 'whole-history');
    const [blank, first, again] = [
      await timeElectron([empty], path, env, 'drawn', 1500),
      await launch(),
      await launch(),
    ];
    const firstRows = ({ marks }) =>
      (marks['first-rows'] ?? marks['whole-history']) - blank.marks.drawn;
    runs.push({
      blank: blank.marks.drawn,
      firstRows: firstRows(first),
      firstRowsAgain: firstRows(again),
      whole: first.marks['whole-history'],
      wholeAgain: again.marks['whole-history'],
      memory: first.memory,
    });
  }
  const of = (key: string) => median(runs.map((run) => run[key]));
  bench.figure('An empty Electron window', of('blank'));
  bench.figure('First rows after that, first open', of('firstRows'), 300);
  bench.figure('First rows after that, reopened', of('firstRowsAgain'), 300);

  const gitk = which.sync('gitk', { nothrow: true });
  if (!gitk) {
    bench.figure('Launch to whole history, first open', of('whole'));
    bench.figure('Launch to whole history, reopened', of('wholeAgain'));
    return bench.skip('Beside gitk', 'it is not installed');
  }
  const env = { ...bench.repo.env, DISPLAY: process.env.DISPLAY };
  const theirs = [
    await timeGitk(gitk, path, env),
    await timeGitk(gitk, path, env),
    await timeGitk(gitk, path, env),
  ];
  const [time, memory] = ['time', 'memory'].map((key) => median(theirs.map((run) => run[key])));
  bench.ratio('Launch to whole history, first open', of('whole'), time, 'gitk', 0.4);
  bench.ratio('Launch to whole history, reopened', of('wholeAgain'), time, 'gitk', 0.25);
  if (memory > 0)
    bench.ratio('Memory, all processes (PSS)', of('memory'), memory, 'gitk', 0.5, 'MB');
}
