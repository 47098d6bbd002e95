// Compares Plait's commit order and patches with Git's on any repository, which is only read.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { combineTrees } from '../../core/diff/combined';
import { FileDiffer } from '../../core/diff/file-diff';
import { writeChanges, writeCombinedChanges, type OutputOptions } from '../../core/diff/output';
import { diffTreesWithRenames, type TreeRenameOptions } from '../../core/diff/renames';
import { parentsOf } from '../../core/history/ancestry';
import { walkCommits } from '../../core/history/walking/walk';
import { openRepository, type Repository } from '../../core/store/repository';
import { isolatedEnv, tempFolder } from '../support/git';
import { report, runComparison, shuffled } from './harness';

type Options = OutputOptions & TreeRenameOptions;

const targetShare = 0.99;
const commitsPerGitRun = 100;

/** Each of these is checked on a quarter as many commits as `-M`. */
const variants: [flags: string, options: Options][] = [
  ['-M --patience', { renames: {}, algorithm: 'patience' }],
  ['-M --histogram', { renames: {}, algorithm: 'histogram' }],
  ['-M -w', { renames: {}, ignoreWhitespace: 'all' }],
  ['-C', { renames: { find: 'copies' } }],
  ['-M --stat --summary', { renames: {}, stat: {}, summary: true }],
];

class Comparison {
  private readonly repository: Repository;
  private readonly differ: FileDiffer;
  // The owner of the repository does not matter here, since nothing of theirs is run.
  private readonly env = isolatedEnv();

  constructor(private readonly path: string) {
    execFileSync('git', ['config', '--global', 'safe.directory', '*'], { env: this.env });
    this.repository = openRepository(path, { env: this.env });
    this.differ = new FileDiffer(this.repository);
  }

  git(args: string[], input = '') {
    const { gitDir, workTree } = this.repository;
    const options = { cwd: workTree ?? gitDir, env: this.env, input, maxBuffer: 2 ** 30 };
    return execFileSync('git', args, options).toString('latin1');
  }

  commits(filter: string) {
    return this.git(['rev-list', '--all', filter]).split('\n').filter(Boolean);
  }

  checkOrder() {
    const { refs, objects } = this.repository;
    const tips = [...refs.list().map(({ id }) => id), refs.head().id]
      .flatMap((id) => (id ? [objects.peel(id)] : []))
      .filter(({ type }) => type === 'commit');
    const walked = [...walkCommits(this.repository, tips, { order: 'topo' })];
    const ours = walked.map(({ id, parents }) => [id, ...parents].join(' '));
    const args = ['rev-list', '--all', '--topo-order', '--parents'];
    const theirs = this.git(args).split('\n').filter(Boolean);
    const isSame = ours.join('\n') === theirs.join('\n');
    const line = [...theirs, ''].findIndex((text, at) => text !== ours[at]) + 1;
    const verdict = isSame ? `${ours.length} commits, identical` : `differs at line ${line}`;
    return report(args.join(' '), verdict, isSame);
  }

  /** Compares the first `count` commits for which either program prints anything. */
  checkPatches(commits: string[], count: number, flags: string, options: Options) {
    const compared: string[] = [];
    const different: string[] = [];
    for (const [commit, theirs] of this.patchesOfGit(commits, flags)) {
      const ours = this.patchOf(commit, options);
      if (ours === '' && theirs === '') continue;
      if (ours !== theirs) different.push(commit);
      if (compared.push(commit) === count) break;
    }
    const same = compared.length - different.length;
    const verdict = `${same} of ${compared.length} identical`;
    const passed = same >= compared.length * targetShare;
    return { compared, passed: report(`diff-tree -r -p ${flags}`, verdict, passed, different) };
  }

  /** Works in a copy: Git touches the packs that it finds an object in, even borrowed ones. */
  checkApplying(commits: string[]) {
    const copy = join(tempFolder(), 'copy.git');
    const source = this.repository.workTree ?? this.path;
    this.git(['clone', '-q', '--mirror', '--no-hardlinks', '--dissociate', source, copy]);
    const succeeds = (args: string[], input?: Buffer) =>
      spawnSync('git', ['--git-dir', copy, ...args], { cwd: copy, env: this.env, input }).status ===
      0;
    const failed = commits.filter((commit) => {
      let patch = this.patchOf(commit, { renames: {} });
      // Git takes a binary file's new content by its id, and then wants that in full.
      if (/^Binary files /m.test(patch))
        patch = this.patchOf(commit, { renames: {}, fullIndex: true });
      return !(
        succeeds(['read-tree', parentsOf(this.repository, commit)[0] ?? '--empty']) &&
        succeeds(['apply', '--cached', '--whitespace=nowarn'], Buffer.from(patch, 'latin1')) &&
        succeeds(['diff-index', '--cached', '--quiet', '--ignore-submodules=none', commit])
      );
    });
    const verdict = `${commits.length - failed.length} of ${commits.length} give the right tree`;
    return report('apply --cached', verdict, failed.length === 0 && commits.length > 0, failed);
  }

  private *patchesOfGit(commits: string[], flags: string) {
    for (let at = 0; at < commits.length; at += commitsPerGitRun) {
      const batch = commits.slice(at, at + commitsPerGitRun);
      const args = `diff-tree --stdin --always --root -r -p ${flags}`.split(' ');
      const patches = this.git(args, `${batch.join('\n')}\n`).split(/(?<![^\n])[0-9a-f]{40,64}\n/);
      for (const [index, commit] of batch.entries()) yield [commit, patches[index + 1]];
    }
  }

  private patchOf(commit: string, options: Options) {
    const { objects } = this.repository;
    const [tree, ...parents] = [commit, ...parentsOf(this.repository, commit)].map(
      (id) => objects.readCommit(id).tree,
    );
    let patch = '';
    const write = (bytes: string) => void (patch += bytes);
    const output = { ...options, patch: true, dense: true };
    if (parents.length > 1) {
      writeCombinedChanges(
        this.differ,
        combineTrees(objects, parents, tree, options),
        output,
        write,
      );
    } else {
      const { changes } = diffTreesWithRenames(objects, parents[0] ?? null, tree, options);
      writeChanges(this.differ, changes, output, write);
    }
    return patch;
  }
}

function compare(path: string, samples: number, seed: number) {
  const comparison = new Comparison(path);
  const commits = shuffled(comparison.commits('--no-merges'), seed);
  const merges = shuffled(comparison.commits('--merges'), seed);
  const fewer = Math.ceil(samples / 4);
  const isOrderSame = comparison.checkOrder();
  const { compared, passed } = comparison.checkPatches(commits, samples, '-M', { renames: {} });
  const allApply = comparison.checkApplying(compared);
  const others = [
    ...variants.map(([flags, options]) => comparison.checkPatches(commits, fewer, flags, options)),
    comparison.checkPatches(merges, fewer, '-M --cc', { renames: {} }),
  ];
  return isOrderSame && passed && allApply && others.every((check) => check.passed);
}

runComparison('history', compare);
