import type { Destination, SwitchOutcome } from '../../core/service/contract/branches';
import { displayName, revealControls } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { showStashConflicts } from '../stashes/conflicts';
import { showDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { notify, reportFailure } from '../ui/toasts';
import { BlockedDialog, type Obstacle, type Way } from './blocked-dialog';

function nameOf(destination: Destination): string {
  return destination.kind === 'detached'
    ? shortId(destination.commit)
    : displayName(destination.name);
}

function attempt(destination: Destination, way?: Way): Promise<SwitchOutcome> {
  const place = nameOf(destination);
  const arrival =
    destination.kind === 'detached' ? `Now at ${place}, on no branch` : `Switched to ${place}`;
  const done = ({ conflicts, refusal }: SwitchOutcome) => {
    if (way === undefined || conflicts.length > 0 || refusal) return arrival;
    return arrival + (way === 'carry' ? ', with your changes' : '. Your changes are in a stash');
  };
  return perform(
    'branch.switch',
    { destination, obstacles: way },
    { label: `Switching to ${place}`, done },
  );
}

async function askingIfBlocked(destination: Destination): Promise<SwitchOutcome> {
  try {
    return await attempt(destination);
  } catch (error) {
    const isBlocked = error instanceof CallError && error.code === 'would-overwrite';
    const obstacles = (isBlocked && error.data?.obstacles) as Obstacle[] | false | undefined;
    const cannotStash = useRefs.getState().head.id === null;
    if (!obstacles || cannotStash || obstacles.some(({ reason }) => reason === 'repository'))
      throw error;
    const way = await showDialog<Way>((close) => (
      <BlockedDialog place={nameOf(destination)} {...{ obstacles, close }} />
    ));
    if (!way) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
    return attempt(destination, way);
  }
}

/** Commits made on no branch vanish from the graph with the switch, so say how to keep them. */
async function warnIfStranded(tip: string): Promise<void> {
  const { id } = useRefs.getState().head;
  const { strandedCount } = await call('branch.commitsBeyond', { tip, against: id ? [id] : [] });
  if (strandedCount === 0) return;
  const name = `kept-${shortId(tip)}`;
  const keep = () =>
    perform(
      'branch.create',
      { name, start: tip },
      { label: 'Creating a branch', done: `Created branch ${name}` },
    );
  notify({
    message: `You left ${countOf(strandedCount, 'commit')} behind, on no branch.`,
    isFailure: true,
    action: { label: 'Keep on a Branch', run: () => void keep().catch(reportFailure) },
  });
}

/** Switches, offering to stash whatever is in the way. */
export async function switchTo(destination: Destination): Promise<void> {
  const left = useRefs.getState().head;
  const { conflicts, refusal } = await askingIfBlocked(destination);
  showStashConflicts(conflicts);
  if (refusal)
    notify({
      message: `Your changes are still in a stash. ${revealControls(refusal.message)}`,
      isFailure: true,
    });
  if (left.branch === null && left.id !== null) await warnIfStranded(left.id);
}
