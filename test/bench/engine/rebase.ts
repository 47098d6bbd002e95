import { journalled } from '../../../core/operations/journal/journalled';
import { rebase } from '../../../core/operations/rebase/start';
import { openRepository } from '../../../core/store/repository';
import { Worktree } from '../../../core/worktree/worktree';

const [path, upstream] = process.argv.slice(2);
const [started, usage] = [performance.now(), process.cpuUsage()];
const worktree = new Worktree(openRepository(path));
const { kind } = journalled(worktree, 'Rebase', () => rebase(worktree, { upstream }));
const { user, system } = process.cpuUsage(usage);
console.log(
  JSON.stringify({ kind, time: performance.now() - started, cpu: (user + system) / 1000 }),
);
