import type { InputOf } from '../../core/service/contract';
import type { Blocked, Verdict } from '../../core/service/contract/bisect';
import { displayLine, displayName, revealControls } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { FileNames } from '../branches/parts';
import { perform } from '../operations/perform';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { askToConfirm } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { shortId } from '../ui/format';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';
import { chooseFolder } from '../welcome/folder-picker';
import { currentBisect, refreshBisect, useBisect } from './store';

async function whileBusy<T>(work: () => Promise<T>): Promise<T> {
  useBisect.setState({ isBusy: true });
  try {
    return await work();
  } finally {
    useBisect.setState({ isBusy: false });
  }
}

function changing(work: () => Promise<Blocked>): Promise<void> {
  return whileBusy(async () => useBisect.setState({ blocked: await work() }));
}

export function start(input: InputOf<'bisect.start'>): Promise<void> {
  return changing(() => perform('bisect.start', input, { label: 'Starting a bisect', done: null }));
}

export function answer(changes: { id: string; verdict: Verdict | null }[]): Promise<void> {
  return changing(() => perform('bisect.answer', { changes }, { label: 'Bisecting', done: null }));
}

export function visit(id: string, setAside: string[] = []): Promise<void> {
  const label = `Going to ${shortId(id)}`;
  return changing(() => perform('bisect.visit', { id, setAside }, { label, done: null }));
}

export function setUpdatesSubmodules(isOn: boolean): Promise<void> {
  const options = { label: 'Updating submodules', done: null };
  return changing(() => perform('bisect.updateSubmodules', { isOn }, options));
}

/** Brings the temporary worktree to the commit under test. */
export function prepareWorktree(commit: string): Promise<void> {
  return changing(() =>
    askingAsNeeded(() =>
      runJob('Checking out in the temporary worktree', ({ signal }) =>
        callTrusted('bisect.prepareWorktree', { commit }, { signal }),
      ),
    )
      .catch(describeFailure)
      .finally(refreshBisect),
  );
}

export function pathsInTheWay(failure: Blocked): string[] | undefined {
  return failure?.code === 'would-overwrite' ? (failure.data?.paths as string[]) : undefined;
}

/** The branch or commit that finishing returns to. */
export function startName(start: string): string {
  return /^[0-9a-f]{40,}$/.test(start) ? shortId(start) : displayName(start);
}

/** What to try in place of a finish that was refused; null if the user would rather go on. */
async function wayAround(error: unknown, place: string): Promise<InputOf<'bisect.finish'> | null> {
  if (!(error instanceof CallError)) throw error;
  const paths = pathsInTheWay(error);
  if (paths) {
    const body = (
      <div className="dialog-form">
        <p>
          Going back to {place} would overwrite your work in these files. It can be stashed, and
          applied again there.
        </p>
        <FileNames files={paths.map((path) => ({ path }))} />
      </div>
    );
    const agrees = await askToConfirm({
      title: 'Your changes are in the way',
      body,
      confirmLabel: 'Stash and Finish',
    });
    return agrees ? { setAside: paths } : null;
  }
  if (error.code !== 'not-found' && error.code !== 'in-use') throw error;
  const title = `Cannot go back to ${place}`;
  const agrees = await askToConfirm({
    title,
    body: revealControls(error.message),
    confirmLabel: 'Finish Here',
  });
  return agrees ? { staysHere: true } : null;
}

export async function finish(input: InputOf<'bisect.finish'> = {}): Promise<void> {
  const bisect = currentBisect();
  const place = startName(bisect?.start ?? '');
  const arrival = bisect?.place === 'here' && !input.staysHere ? `. You are back on ${place}` : '';
  try {
    const { refusal } = await whileBusy(() =>
      perform('bisect.finish', input, {
        label: 'Finishing the bisect',
        done: ({ hasRestored }) =>
          `Finished the bisect${arrival}${hasRestored ? ', with your changes' : ''}`,
      }),
    );
    if (!refusal) return;
    notify({
      message: `Finished the bisect, but some changes are still in a stash. ${revealControls(refusal.message)}`,
      isFailure: true,
    });
  } catch (error) {
    const other = await wayAround(error, place);
    if (other) await finish(other);
  }
}

export async function saveLog(): Promise<void> {
  const folder = await chooseFolder('Save the log in');
  if (folder === null) return;
  // The picker gives what was typed, perhaps with a `~`.
  const { path } = await call('app.listFolders', { path: folder });
  notify({ message: `Saved ${displayLine(await call('bisect.saveLog', { folder: path }))}` });
}

export async function replay(log: string): Promise<void> {
  await changing(() => perform('bisect.replay', { log }, { label: 'Replaying a bisect' }));
}
