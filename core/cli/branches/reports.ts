import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { readRecodedCommit } from '../../history/commit-encoding';
import { readIndex } from '../../store/index-file';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { RemoteBranch } from '../../store/upstream';
import { Inspector } from '../../worktree/inspector';
import { headTreeOf } from '../../worktree/working-changes';
import { diffIndexToWorktree, diffTreeToWorktree } from '../../worktree/working-diff';
import type { Worktree } from '../../worktree/worktree';
import type { Context } from '../context';
import { summarizeBranch } from '../status/branch';
import { Hint, upstreamLines } from '../status/progress';
import { pathPrinter } from '../working-tree';

/** `1a2b3c4 Subject`. */
export function commitLine(repository: Repository, id: ObjectId): ByteString {
  const { subject } = splitMessage(readRecodedCommit(repository.objects, id).message);
  return `${abbreviator(repository)(id)} ${subject}`.replace(/ $/, '');
}

export function reportNewUpstream(
  context: Context,
  name: ByteString,
  upstream: RemoteBranch | null,
) {
  if (!upstream) return;
  const { remote, ref } = upstream;
  const followed = (remote === '.' ? '' : `${remote}/`) + plainRefName(ref);
  const rebasing = context.repository.config.get('branch.autoSetupRebase');
  const how = ['always', remote === '.' ? 'local' : 'remote'].includes(rebasing ?? '')
    ? ' by rebasing'
    : '';
  context.stdout.line(`branch '${name}' set up to track '${followed}'${how}.`);
}

/** How the current branch stands to its upstream. */
export function reportTracking({ repository, stdout }: Context): void {
  const showsHints = repository.config.getBoolean('advice.statusHints') ?? true;
  for (const line of upstreamLines(summarizeBranch(repository)).slice(0, -1)) {
    if (!(line instanceof Hint)) stdout.line(line);
    else if (showsHints) stdout.line(`  (${line.text})`);
  }
}

/** Lines such as `M\tpath` for the working tree, against HEAD or the index. */
export function localChangeLines(context: Context, worktree: Worktree, against: 'HEAD' | 'index') {
  const { repository } = worktree;
  const inspector = new Inspector(worktree, readIndex(repository));
  const { changes } =
    against === 'HEAD'
      ? diffTreeToWorktree(inspector, headTreeOf(repository))
      : diffIndexToWorktree(inspector);
  const show = pathPrinter(context);
  return changes.map(({ status, after }) => `${status}\t${show(after.path)}`);
}
