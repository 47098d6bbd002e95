import type { ByteString } from '../../format/bytes';
import type { Commit } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { Reach, unlessDamaged } from '../../history/objects/reach';
import type { PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import { allReflogNames, readRoots } from '../maintenance/roots';
import { listStashes } from '../stash/entries';
import { findUnreachable } from './unreachable';

/** The newest commit of a line of work that no ref and no stash leads to. */
interface LostTip {
  id: ObjectId;
  commit: Commit;
  isStash: boolean;
  /** The short name of the branch that it was on, if a reflog remembers. */
  branch: ByteString | null;
}

export function looksLikeStash({ parents, message }: Commit): boolean {
  return parents.length > 1 && /^(WIP on|On) [^\n]+: /.test(message);
}

/** For commits in any reflog, the branch that was on them. HEAD's log outlives a deleted branch's. */
function formerBranches(view: StoredView): Map<ObjectId, ByteString> {
  const branches = new Map<ObjectId, ByteString>();
  for (const name of allReflogNames(view)) {
    let branch = /^refs\/heads\/(.*)$/.exec(name)?.[1];
    if (branch === undefined && !name.endsWith('HEAD')) continue;
    for (const { oldId, newId, message } of view.refs.reflog(name)) {
      const [, from, to] = /^checkout: moving from (\S+) to (\S+)$/.exec(message) ?? [];
      if (from !== undefined && from !== oldId) branches.set(oldId, from);
      if (to !== undefined) branch = undefined;
      else if (branch !== undefined) branches.set(newId, branch);
    }
  }
  return branches;
}

/** Newest first. No reflog is needed: every stored commit is looked at. */
export function findLostTips(view: StoredView, job: PackJob = {}): LostTip[] {
  const options = { ...job, commitsOnly: true };
  const reach = new Reach(view, options);
  const refs = readRoots(view).roots.filter(({ kind }) => kind === 'ref');
  reach.add([...refs, ...listStashes(view)].map(({ id }) => id));
  const branches = formerBranches(view);
  return findUnreachable(view, reach, options)
    .filter(({ isDangling }) => isDangling)
    .flatMap(({ id }) => {
      const commit = unlessDamaged(() => view.objects.readCommit(id));
      if (!commit) return [];
      return { id, commit, isStash: looksLikeStash(commit), branch: branches.get(id) ?? null };
    })
    .sort((a, b) => (b.commit.committer.time ?? 0) - (a.commit.committer.time ?? 0));
}
