import { filterHistory } from '../../../core/operations/filtering/filter-history';
import { journalled } from '../../../core/operations/journal/journalled';
import { openRepository } from '../../../core/store/repository';
import { Worktree } from '../../../core/worktree/worktree';

const [path, removed] = process.argv.slice(2);
const [started, usage] = [performance.now(), process.cpuUsage()];
const repository = openRepository(path);
const worktree = new Worktree(repository);
const { rewritten } = journalled(worktree, 'Filter history', () =>
  filterHistory({ repository, worktree }, { paths: [removed], keepsOriginals: true }),
);
const { user, system } = process.cpuUsage(usage);
const time = performance.now() - started;
console.log(JSON.stringify({ count: rewritten.length, time, cpu: (user + system) / 1000 }));
