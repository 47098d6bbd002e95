import { literalPathspec } from '../../../core/format/pathspec';
import { openRepository } from '../../../core/store/repository';
import { switchTrees } from '../../../core/worktree/checkout';
import { readStatus } from '../../../core/worktree/status';
import { Worktree } from '../../../core/worktree/worktree';

const [path, job, ...args] = process.argv.slice(2);
const repository = openRepository(path);
const worktree = new Worktree(repository);

function timed(work: () => unknown) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

function status() {
  const [first, again] = [1, 2].map(() => timed(() => readStatus(worktree)));
  const oneFile = timed(() => readStatus(worktree, { pathspec: literalPathspec(args) }));
  return { first, again, oneFile, changed: readStatus(worktree).unstaged.length };
}

function switchBranch() {
  const [from, to] = args.map((commit) => repository.objects.peelTo(commit, 'tree'));
  return { time: timed(() => switchTrees(worktree, { from, to })) };
}

console.log(JSON.stringify(job === 'status' ? status() : switchBranch()));
