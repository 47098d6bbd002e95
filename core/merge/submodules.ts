import type { ByteString } from '../format/bytes';
import { splitMessage } from '../format/commit';
import type { ObjectId } from '../format/hash';
import { isAncestor } from '../history/ancestry';
import { walkCommits } from '../history/walking/walk';
import { abbreviator } from '../store/objects/abbreviation';
import type { Repository } from '../store/repository';
import type { SubmoduleMerge, SubmoduleProblem } from './result';
import type { MergeSession } from './session';
import { otherSide, sides, type Side } from './sides';

type Commits = Record<Side, ObjectId> & { base: ObjectId | null };
type Finding = { id: ObjectId } | { problem: SubmoduleProblem; merges?: SubmoduleMerge[] };

/** The side's commit that holds the other's, if the submodule is there to show it. */
export function fastForwardSubmodule(
  session: MergeSession,
  path: ByteString,
  commits: Commits,
): ObjectId | null {
  const finding = session.settings.inSubmodule?.(path, (submodule) =>
    examine(submodule, commits, !session.isVirtual),
  ) ?? { problem: 'not-checked-out' };
  if ('id' in finding) {
    session.note({ kind: 'submodule-fast-forward', path, id: finding.id });
    return finding.id;
  }
  session.note({ kind: 'submodule', path, merges: [], ...finding });
  return null;
}

function examine(submodule: Repository, commits: Commits, suggestsMerges: boolean): Finding {
  const { base, ours, theirs } = commits;
  if (base === null) return { problem: 'no-base' };
  const isCommit = (id: ObjectId) => submodule.objects.info(id)?.type === 'commit';
  if (![base, ours, theirs].every(isCommit)) return { problem: 'commits-missing' };
  if (![ours, theirs].every((id) => isAncestor(submodule, base, id))) return { problem: 'rewound' };
  const ahead = sides.find((side) =>
    isAncestor(submodule, commits[otherSide(side)], commits[side]),
  );
  if (ahead) return { id: commits[ahead] };
  return { problem: 'diverged', merges: suggestsMerges ? firstMerges(submodule, commits) : [] };
}

/** The merges of both sides that hold no earlier such merge. */
function firstMerges(submodule: Repository, { ours, theirs }: Commits): SubmoduleMerge[] {
  const { refs, objects } = submodule;
  const tips = [refs.resolve('HEAD'), ...refs.list().map((ref) => ref.id)]
    .flatMap((id) => (id !== null && objects.has(id) ? [objects.peel(id)] : []))
    .filter(({ type }) => type === 'commit');
  const range = [...tips, { id: ours, exclude: true }];
  const merges = [...walkCommits(submodule, range, { minParents: 2, ancestryPath: true })]
    .map(({ id }) => id)
    .filter((id) => isAncestor(submodule, theirs, id));
  const abbreviate = abbreviator(submodule);
  return merges
    .filter((id) => !merges.some((other) => other !== id && isAncestor(submodule, other, id)))
    .map((id) => ({
      id,
      shortId: abbreviate(id),
      subject: splitMessage(objects.readCommit(id).message).subject,
    }));
}
