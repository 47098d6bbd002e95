// Replays the merges of any repository with Plait and with Git. The repository is only read.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { conflictEntries } from '../../core/format/index-file/index-entry';
import { isRegularFile } from '../../core/format/tree';
import { mergeCommits } from '../../core/merge/commits';
import { MemoryObjects } from '../../core/merge/memory-objects';
import type { MergeResult } from '../../core/merge/result';
import { openRepository, type Repository } from '../../core/store/repository';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { report, runComparison, shuffled } from './harness';
import { reportSimpleConflicts, type PastMerge } from './simple-conflicts';

interface Merge {
  id: string;
  ours: string;
  theirs: string;
}

interface Verdict {
  isClean: boolean;
  tree: string;
  stages: string[];
}

const targetShare = 0.999;
const allowedSlowdown = 2;
const mergeTree = 'merge-tree --write-tree -z --no-messages --allow-unrelated-histories';

/** Git touches the packs that it finds an object in, even borrowed ones, so it works in a copy. */
function copyOf(path: string) {
  const copy = new TestRepository(tempFolder('copy.git'), isolatedEnv());
  execFileSync('git', ['config', '--global', 'safe.directory', '*'], { env: copy.env });
  const source = openRepository(path, { env: copy.env });
  const flags = ['-q', '--mirror', '--no-hardlinks', '--dissociate'];
  copy.git('clone', ...flags, source.workTree ?? source.gitDir, '.');
  // The copy has no working tree for attributes to come from, and no config to name a driver.
  mkdirSync(join(copy.path, 'info'), { recursive: true });
  const attributes = copy.run(['cat-file', 'blob', 'HEAD:.gitattributes']).stdout;
  writeFileSync(join(copy.path, 'info/attributes'), attributes, 'latin1');
  return copy;
}

function sampleMerges(copy: TestRepository, samples: number, seed: number): Merge[] {
  const lines = copy.git('rev-list', '--all', '--parents', '--min-parents=2', '--max-parents=2');
  return shuffled(lines.split('\n').filter(Boolean), seed)
    .slice(0, samples)
    .map((line) => line.split(' '))
    .map(([id, ours, theirs]) => ({ id, ours, theirs }));
}

/** One process does them all, so that starting Git is not counted. Its objects are thrown away. */
function replayWithGit(copy: TestRepository, merges: Merge[]) {
  const { stdout, stderr, status } = spawnSync(
    'sh',
    ['-c', `git ${mergeTree} --stdin && times >&2`],
    {
      cwd: copy.path,
      env: {
        ...copy.env,
        GIT_OBJECT_DIRECTORY: tempFolder('objects'),
        GIT_ALTERNATE_OBJECT_DIRECTORIES: join(copy.path, 'objects'),
      },
      input: merges.map(({ ours, theirs }) => `${ours} ${theirs}\n`).join(''),
      encoding: 'latin1',
      maxBuffer: 2 ** 30,
    },
  );
  if (status !== 0) throw new Error(`git merge-tree failed (it must be 2.39 or later): ${stderr}`);
  const verdicts = stdout.split('\0\0', merges.length).map((record): Verdict => {
    const [clean, tree, ...stages] = record.split('\0');
    return { isClean: clean === '1', tree, stages };
  });
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return { verdicts, seconds: times.reduce((sum, [, m, s]) => sum + 60 * +m + +s, 0) };
}

function replayWithPlait(repository: Repository, merges: Merge[]) {
  const start = process.cpuUsage();
  const conflicted: PastMerge[] = [];
  const results = merges.map(({ id, ours, theirs }) => {
    const objects = new MemoryObjects(repository.objects);
    const options = { objects, labels: { ours, theirs }, allowUnrelatedHistories: true };
    const result = mergeCommits(repository, ours, theirs, options);
    // Only the bases are needed later, and keeping every object would fill the memory.
    const bases = new MemoryObjects(repository.objects);
    for (const [base] of result.conflicts.values()) {
      if (base && isRegularFile(base.mode)) bases.write('blob', objects.readBlob(base.id));
    }
    if (!result.isClean) conflicted.push({ id, result, objects: bases });
    return result;
  });
  const { user, system } = process.cpuUsage(start);
  return { results, conflicted, seconds: (user + system) / 1e6 };
}

function agrees({ isClean, tree, conflicts }: MergeResult, git: Verdict) {
  const stages = [...conflicts]
    .flatMap(([path, versions]) => conflictEntries(path, versions))
    .map(({ mode, id, stage, path }) => `${mode.toString(8)} ${id} ${stage}\t${path}`);
  if (isClean !== git.isClean) return false;
  return isClean ? tree === git.tree : stages.join('\0') === git.stages.join('\0');
}

runComparison('merges', (path, samples, seed) => {
  const copy = copyOf(path);
  const merges = sampleMerges(copy, samples, seed);
  if (merges.length === 0) return report('merges', 'this repository has none', false);
  const repository = openRepository(copy.path, { env: copy.env });
  const git = replayWithGit(copy, merges);
  const plait = replayWithPlait(repository, merges);
  const where = (test: (result: MergeResult, verdict: Verdict) => boolean) =>
    merges.filter((_, at) => test(plait.results[at], git.verdicts[at])).map(({ id }) => id);
  const different = where((ours, theirs) => !agrees(ours, theirs));
  const wronglyClean = where((ours, theirs) => ours.isClean && !agrees(ours, theirs));
  const conflicted = where((_, theirs) => !theirs.isClean);
  const sameMarkers = where((ours, theirs) => !theirs.isClean && ours.tree === theirs.tree);
  const agreeing = merges.length - different.length;
  const ratio = plait.seconds / git.seconds;
  const times = `${plait.seconds.toFixed(1)} s against ${git.seconds.toFixed(1)} s, ${ratio.toFixed(2)}x`;
  const passed = [
    report(
      'same tree or stages',
      `${agreeing} of ${merges.length}`,
      agreeing >= merges.length * targetShare,
      different,
    ),
    report(
      'clean, but not as in Git',
      `${wronglyClean.length}`,
      wronglyClean.length === 0,
      wronglyClean,
    ),
    // Under a second, the time is mostly that of compiling our code.
    report('processor time', times, ratio <= allowedSlowdown || plait.seconds < 1),
  ];
  console.log(
    `     ${sameMarkers.length} of ${conflicted.length} conflicted merges have Git's very markers`,
  );
  return reportSimpleConflicts(plait.conflicted) && passed.every(Boolean);
});
