import type { RefSummary } from '../../core/service/contract/refs';
import { refNameProblem } from '../../core/service/model/ref-name';
import { displayLine, displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { useRefs } from '../refs/store';
import { useWorktrees } from '../refs/worktrees';
import { notify, reportFailure } from '../ui/toasts';
import { askForBranch, localNameOf } from './create-dialog';
import { switchTo } from './switching';

/** The local branch that stands for a ref: itself, or for a remote branch its tracking namesake. */
export function localBranchFor(ref: RefSummary): RefSummary | undefined {
  if (ref.kind === 'branch') return ref;
  const followers = useRefs.getState().refs.filter(({ upstream }) => upstream === ref.name);
  return followers.find(({ shortName }) => shortName === localNameOf(ref));
}

export function canSwitchTo(ref: RefSummary): boolean {
  const { isBare, head } = useRefs.getState();
  return !isBare && ref.kind !== 'tag' && localBranchFor(ref)?.name !== head.branch;
}

async function switchToLocal({ name, shortName }: RefSummary): Promise<void> {
  const holder = useWorktrees
    .getState()
    .all.find(({ head, isCurrent }) => !isCurrent && head.branch === name);
  if (!holder || holder.isMissing) return switchTo({ kind: 'branch', name: shortName });
  const open = () => call('app.openRepository', { path: holder.path }).catch(reportFailure);
  notify({
    message: `${displayName(shortName)} is checked out in the worktree ${displayLine(holder.name)}.`,
    action: { label: 'Open It', run: () => void open() },
  });
}

/** A remote branch that no namesake tracks gets one, or a question where that name is taken. */
export function switchToRef(ref: RefSummary): Promise<void> {
  const local = localBranchFor(ref);
  if (local) return switchToLocal(local);
  const name = localNameOf(ref);
  const branches = useRefs.getState().refs.filter(({ kind }) => kind === 'branch');
  return refNameProblem(
    name,
    'branch',
    branches.map(({ shortName }) => shortName),
  )
    ? askForBranch({ id: ref.id, ref })
    : switchTo({ kind: 'new', name, start: ref.name, track: true });
}

export function switchOnDoubleClick(ref: RefSummary): void {
  if (canSwitchTo(ref)) switchToRef(ref).catch(reportFailure);
}
