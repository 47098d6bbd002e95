import type { InputOf } from '../../core/service/contract';
import type { Progress } from '../../core/service/contract/call';
import type { HealthReport, Storage } from '../../core/service/contract/health';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { showView, useApp } from '../app/store';
import { loadHistory } from '../history/loading';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { announceWritten } from '../operations/written';
import { transfer } from '../remotes/transfer';
import { describeFailure } from '../ui/failure';
import { countOf, formatCount, formatSize } from '../ui/format';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';
import { nothingRead, useHealth, viewId, type Reading, type Readings } from './store';

type Job = { signal: AbortSignal; onUpdate: (progress: Progress) => void };
type AnswerOf<Part extends keyof Readings> = NonNullable<Readings[Part]['answer']>;

/** Keeps one part of the view in step with some work, in place of any earlier work on that part. */
async function follow<Part extends keyof Readings>(
  part: Part,
  label: string,
  work: (
    controller: AbortController,
    onProgress: (progress: Progress) => void,
  ) => Promise<AnswerOf<Part>>,
): Promise<boolean> {
  const { answer, cancel: cancelEarlier } = useHealth.getState()[part];
  cancelEarlier?.();
  const controller = new AbortController();
  const cancel = () => controller.abort();
  const update = (reading: Reading<unknown>) => {
    if (useHealth.getState()[part].cancel === cancel) useHealth.setState({ [part]: reading });
  };
  useHealth.setState({ [part]: { answer, cancel, progress: { label, done: 0 } } });
  try {
    update({ answer: await work(controller, (progress) => update({ answer, cancel, progress })) });
    return true;
  } catch (error) {
    update({ failure: describeFailure(error) });
    return false;
  }
}

/** `follow`, with the progress in the status bar too. */
function followJob<Part extends keyof Readings>(
  part: Part,
  label: string,
  work: (job: Job) => Promise<AnswerOf<Part>>,
) {
  return follow(part, label, (controller, onProgress) =>
    runJob(
      label,
      ({ signal, onUpdate }) =>
        work({
          signal,
          onUpdate(progress) {
            onProgress(progress);
            onUpdate(progress);
          },
        }),
      controller,
    ),
  );
}

export const check = () =>
  followJob('report', 'Checking the repository', (job) => call('health.check', {}, job));

export const weigh = () =>
  followJob('weights', 'Measuring history', (job) => call('health.weigh', {}, job));

const count = () =>
  follow('storage', 'Counting', (controller) => call('health.storage', {}, controller));

export async function examine(): Promise<void> {
  await Promise.all([count(), check(), weigh()]);
}

/** Work that changes the repository goes on, in the status bar. */
export function closeHealth(): void {
  const { report, weights, repair, upkeep } = useHealth.getState();
  report.cancel?.();
  weights.cancel?.();
  const ifRunning = <Answer>(reading: Reading<Answer>) => (reading.progress ? reading : {});
  useHealth.setState({
    ...nothingRead,
    isOpen: false,
    repair: ifRunning(repair),
    upkeep: ifRunning(upkeep),
  });
  showView('history');
}

async function afterChange(part: 'repair' | 'upkeep'): Promise<void> {
  const {
    isOpen,
    [part]: { answer, failure },
  } = useHealth.getState();
  const message = failure?.message ?? (typeof answer === 'object' ? answer.text : answer);
  if (message && failure?.code !== 'cancelled' && useApp.getState().viewId !== viewId) {
    notify({ message, isFailure: !!failure });
  }
  await Promise.all([announceWritten(), loadHistory('refresh'), isOpen && examine()]);
}

function outcomeOf(found: string[], wanted: number, place: string) {
  if (found.length === 0)
    return { text: `Nothing that is needed was found in ${place}.`, isSuccess: false };
  const share = found.length < wanted ? `${formatCount(found.length)} of ` : '';
  return { text: `Restored ${share}${countOf(wanted, 'object')} from ${place}.`, isSuccess: true };
}

export async function repairFromFiles({ lost, lostIds }: HealthReport): Promise<void> {
  const blobs = lostIds.map((id, at) => ({ id, paths: lost.at(at)?.paths ?? [] }));
  await followJob('repair', 'Looking through the working files', async (job) => {
    const found = await askingAsNeeded(() => callTrusted('health.repairFromFiles', { blobs }, job));
    return outcomeOf(found, lostIds.length, 'the working files');
  });
  await afterChange('repair');
}

export async function repairFromClone(
  { lostIds: ids }: HealthReport,
  folder: string,
): Promise<void> {
  await followJob('repair', 'Reading the other clone', async (job) =>
    outcomeOf(await call('health.repairFromClone', { folder, ids }, job), ids.length, folder),
  );
  await afterChange('repair');
}

export async function repairFromRemote(
  { lostIds: ids }: HealthReport,
  remote: string,
): Promise<void> {
  const label = `Asking ${displayName(remote)}`;
  await follow('repair', label, async (controller, onProgress) => {
    const found = await transfer(
      'health.repairFromRemote',
      { remote, ids },
      { label, controller, onProgress },
    );
    return outcomeOf(found, ids.length, displayName(remote));
  });
  await afterChange('repair');
}

export async function salvage(): Promise<void> {
  await followJob('repair', 'Salvaging', async (job) => {
    const { savedCount, folder } = await call('health.salvage', {}, job);
    const saved = savedCount > 0 ? `Saved ${countOf(savedCount, 'object')}. ` : '';
    return {
      text: saved + (folder ? `The damaged files are now in ${folder}.` : ''),
      isSuccess: true,
    };
  });
  await afterChange('repair');
}

export const bytesIn = (it: Storage) => it.packBytes + it.looseBytes + it.garbageBytes;

export async function optimise(settings: InputOf<'health.optimise'>): Promise<void> {
  const { report, weights } = useHealth.getState();
  // They would hold up the thread, and speak of packs that are about to go.
  for (const reading of [report, weights]) reading.cancel?.();
  await followJob('upkeep', 'Optimising', async (job) => {
    const measure = async () => formatSize(bytesIn(await call('health.storage', {})));
    const before = await measure();
    const { packedObjects } = await call('health.optimise', settings, job);
    return `Packed ${countOf(packedObjects, 'object')}. The repository went from ${before} to ${await measure()}.`;
  });
  await afterChange('upkeep');
}
