import { create } from 'zustand';
import type { Progress } from '../../core/service/contract/call';

interface Job {
  key: number;
  progress: Progress;
  cancel: () => void;
}

export const useJobs = create<{ jobs: Job[] }>(() => ({ jobs: [] }));
let lastKey = 0;

/** Shows work in the status bar, with Cancel. `work` can pass its argument straight to `call`. */
export async function runJob<Result>(
  label: string,
  work: (options: {
    signal: AbortSignal;
    onUpdate: (progress: Progress) => void;
  }) => Promise<Result>,
  controller = new AbortController(),
): Promise<Result> {
  const key = ++lastKey;
  const change = (edit: (jobs: Job[]) => Job[]) =>
    useJobs.setState(({ jobs }) => ({ jobs: edit(jobs) }));
  const onUpdate = (progress: Progress) =>
    change((jobs) => jobs.map((job) => (job.key === key ? { ...job, progress } : job)));
  change((jobs) => [
    ...jobs,
    { key, progress: { label, done: 0 }, cancel: () => controller.abort() },
  ]);
  try {
    return await work({ signal: controller.signal, onUpdate });
  } finally {
    change((jobs) => jobs.filter((job) => job.key !== key));
  }
}
