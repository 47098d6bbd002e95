import { create } from 'zustand';
import type { RefsSnapshot, Tracking } from '../../core/service/contract/refs';
import type { Failure } from '../../core/service/contract/values';
import { refsListed } from '../../core/service/model/ref-changes';
import { call } from '../api/client';
import { describeFailure } from '../ui/failure';

interface RefsState extends RefsSnapshot {
  /** Changes whenever the snapshot does; undefined until the first has come. */
  fingerprint?: string;
  tracking: Record<string, Tracking>;
  failure: Failure | null;
}

export const useRefs = create<RefsState>(() => ({
  head: { branch: null, id: null },
  refs: [],
  stashes: [],
  remotes: [],
  problems: [],
  isBare: false,
  isShallow: false,
  tracking: {},
  failure: null,
}));

export const hasFiles = () => !useRefs.getState().isBare;
export const hasCommits = () => useRefs.getState().head.id !== null;
export const isStash = (id: string) => useRefs.getState().stashes.some((stash) => stash.id === id);

let refreshing = Promise.resolve();

/** One at a time, so that each is sent only what changed since the last. */
export function refreshRefs(): Promise<void> {
  return (refreshing = refreshing.then(readRefs));
}

async function readRefs(): Promise<void> {
  try {
    const { fingerprint, refs } = useRefs.getState();
    const snapshot = await call('refs.list', { fingerprint });
    if (snapshot)
      useRefs.setState({ ...snapshot, refs: refsListed(refs, snapshot.refs), failure: null });
  } catch (error) {
    useRefs.setState({ failure: describeFailure(error), fingerprint: undefined });
  }
}

let trackingRequest: AbortController | undefined;

/** Counting needs the history, so this waits until that has been read. */
export async function refreshTracking(): Promise<void> {
  trackingRequest?.abort();
  const { signal } = (trackingRequest = new AbortController());
  try {
    useRefs.setState({ tracking: await call('refs.tracking', {}, { signal }) });
  } catch {
    // Damage that stops the count is explained in the graph; stale counts would mislead.
    if (!signal.aborted) useRefs.setState({ tracking: {} });
  }
}
