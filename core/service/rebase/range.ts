import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { isAncestor, parentsOf } from '../../history/ancestry';
import { resolveCommit } from '../../history/revisions/revision';
import { withBranchUpdates } from '../../operations/rebase/arrange';
import { planRebase, type RebasePlan, type RebaseRequest } from '../../operations/rebase/plan';
import { plainRefName, shortenRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { ParsedInputOf } from '../contract';

export type Range = ParsedInputOf<'rebase.outline'>;

const isBranchUpdate = ({ verb }: { verb: string }) => verb === 'update-ref';

/** The commit before the range; null for none. */
function baseOf(
  repository: Repository,
  { from, withParent, branch = 'HEAD' }: Range,
): ObjectId | null {
  const tip = resolveCommit(repository, branch);
  const stranger = from.find((id) => !isAncestor(repository, id, tip));
  if (stranger) {
    const message = `${shortId(stranger)} is not on the current branch. Switch to a branch that has it.`;
    throw new PlaitError('not-found', message);
  }
  const oldest = from.find((id) => from.every((other) => isAncestor(repository, id, other)));
  if (!oldest)
    throw new PlaitError(
      'bad-argument',
      'Neither of these commits comes after the other. Choose two on one line.',
    );
  const first = withParent ? parentsOf(repository, oldest).at(0) : oldest;
  if (!first)
    throw new PlaitError('not-found', 'This is the first commit, so there is none to join it to.');
  if (repository.shallow.has(first)) {
    throw new PlaitError(
      'not-found',
      'This shallow clone lacks what came before that commit. Fetch more of its history.',
    );
  }
  return parentsOf(repository, first).at(0) ?? null;
}

/** The window has shown every step, so nothing needs to stop for a question. */
export function requestFor(repository: Repository, range: Range): RebaseRequest {
  const { from, branch, keepsMerges, updateRefs, autosquash } = range;
  const onto = range.onto?.startsWith('refs/')
    ? shortenRefName(repository.refs, range.onto)
    : range.onto;
  const upstream = from.length > 0 ? baseOf(repository, range) : onto;
  const place = upstream === null ? { root: true } : { upstream };
  const manner = { interactive: true, autostash: true, empty: 'drop', forkPoint: false } as const;
  return { ...place, ...manner, onto, branch, keepsMerges, updateRefs, autosquash };
}

export function assertTipIs(
  repository: Repository,
  { branch = 'HEAD' }: Range,
  tip: ObjectId,
): void {
  if (resolveCommit(repository, branch) === tip) return;
  const message =
    'The branch has moved since these steps were listed. Close this, and begin again.';
  throw new PlaitError('changed-meanwhile', message);
}

/** The plan behind steps that the user has arranged. They were listed for one base, so that is the one used. */
export function planForSteps(
  repository: Repository,
  input: ParsedInputOf<'rebase.forecast'>,
  throwIfCancelled?: () => void,
): RebasePlan {
  const { base, steps } = input;
  const hasMoved = input.onto && base && resolveCommit(repository, input.onto) !== base;
  const request = requestFor(repository, hasMoved ? { ...input, onto: base } : input);
  // The steps say what is replayed, so the search for commits that the new base has is not repeated.
  const plan = planRebase(repository, { ...request, reapplyCherryPicks: true }, throwIfCancelled);
  const stacked = withBranchUpdates(repository, plan.todo, plan.branch).filter(isBranchUpdate);
  const gone = steps.find(
    (step) => isBranchUpdate(step) && !stacked.some(({ text }) => text === step.text),
  );
  if (!gone) return plan;
  const message = `${toDisplayText(plainRefName(gone.text))} has moved, or been checked out, since these steps were listed. Close this, and begin again.`;
  throw new PlaitError('changed-meanwhile', message);
}
