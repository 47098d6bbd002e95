import { literalPathspec } from '../../../core/format/patterns/pathspec';
import { journalled } from '../../../core/operations/journal/journalled';
import { switchTo } from '../../../core/operations/switch';
import { openRepository } from '../../../core/store/repository';
import { readStatus } from '../../../core/worktree/status';
import { Worktree } from '../../../core/worktree/worktree';
import { timed } from '../support/timed';

process.noAsar = true;
const [path, job, ...args] = process.argv.slice(2);
const repository = openRepository(path);
const worktree = new Worktree(repository);

function status() {
  const [first, again] = [1, 2].map(() => timed(() => readStatus(worktree)));
  const oneFile = timed(() => readStatus(worktree, { pathspec: literalPathspec(args) }));
  return { first, again, oneFile, changed: readStatus(worktree).unstaged.length };
}

/** The whole operation, with the step of undo that it records. */
async function switchBranch() {
  // The window's thread has always read the status before anyone can ask it to switch.
  if (args[1] === 'after-status') readStatus(worktree);
  const started = performance.now();
  await journalled(worktree, { title: 'Switch' }, () =>
    switchTo(worktree, { kind: 'branch', name: args[0] }),
  );
  return { time: performance.now() - started };
}

void Promise.resolve(job === 'status' ? status() : switchBranch()).then((result) =>
  console.log(JSON.stringify(result)),
);
