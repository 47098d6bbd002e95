import { tempFolder, TestRepository } from '../support/git';
import type { Bench } from './support/bench';

const commitCount = 10_000;
/** Git takes many minutes for them all. */
const gitCount = Math.min(commitCount, Number(process.env.PLAIT_BENCH_FILTER_COMMITS ?? 200));
const fileCount = 1000;
const removed = 'folder3/build.bin';

/** Every commit has the file and as many others, so Git's cost for each is the same throughout. */
function project() {
  const git = TestRepository.init();
  const file = (path: string, text: string) =>
    `M 644 inline ${path}\ndata ${text.length}\n${text}\n`;
  const source = (nth: number) => file(`folder${nth % 40}/file${nth % fileCount}.c`, `${nth}\n`);
  const commits = Array.from({ length: commitCount }, (_, nth) => {
    const sources =
      nth === 0 ? Array.from({ length: fileCount }, (_, at) => source(at)) : [source(nth * 7)];
    const built = nth % 20 === 0 ? file(removed, `build ${nth}\n`) : '';
    const committer = `committer A <a@example.com> ${git.time + nth} +0000`;
    return `commit refs/heads/main\n${committer}\ndata 7\nChange\n${sources.join('')}${built}`;
  });
  git.gitWithInput(commits.join(''), 'fast-import', '--quiet');
  git.git('reset', '-q', '--hard');
  return git;
}

export default async function (bench: Bench) {
  const filter = await bench.engineScript('filter');
  const ours = project();
  const sampled = `main~${commitCount - gitCount}`;
  const theirs = new TestRepository(tempFolder(), {
    ...ours.baseEnv,
    FILTER_BRANCH_SQUELCH_WARNING: '1',
  });
  theirs.git('clone', '-q', ours.path, '.');
  theirs.git('reset', '-q', '--hard', sampled);
  const { time, count } = filter(ours.path, removed);
  const command = `git rm -q --cached --ignore-unmatch ${removed}`;
  const gitTime = bench.timeGit(['filter-branch', '--index-filter', command], theirs);
  if (count !== commitCount || ours.git('rev-parse', sampled) !== theirs.git('rev-parse', 'main'))
    throw new Error('The filtered commits differ from Git’s');
  const scaled = (gitTime * commitCount) / gitCount;
  bench.ratio(
    'Remove a path from 10,000 commits, with undo',
    time,
    scaled,
    'git filter-branch',
    0.05,
  );
  console.log(`    That is ${Math.round(scaled / time)} times as fast.`);
  if (gitCount < commitCount) {
    console.log(
      `    Git was timed on the first ${gitCount} commits and scaled. PLAIT_BENCH_FILTER_COMMITS=${commitCount} times it on all.`,
    );
  }
}
