import { useEffect, useState } from 'react';
import type { Landmark, RecoveryGraph } from '../../core/service/contract/health';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { useRefs } from '../refs/store';
import { describeFailure } from '../ui/failure';
import { runJob } from '../ui/jobs';
import { lostCommits } from './store';

export interface Found {
  landmarks: Landmark[];
  graph: RecoveryGraph;
}

async function find(source: string, controller: AbortController): Promise<Found> {
  const landmarks =
    source === lostCommits
      ? await runJob(
          'Looking for lost commits',
          (job) => call('recovery.lost', {}, job),
          controller,
        )
      : await call('recovery.log', { ref: source }, controller);
  const ids = landmarks.filter(({ isGone }) => !isGone).map(({ id }) => id);
  return { landmarks, graph: await call('recovery.graph', { ids }, controller) };
}

/** Looks again whenever a ref moves, or `attempt` changes. The last answer stays meanwhile. */
export function useLandmarks(source: string, attempt: number) {
  const fingerprint = useRefs((state) => state.fingerprint);
  const [outcome, setOutcome] = useState<{ found?: Found; failure?: Failure }>({});
  useEffect(() => {
    const pending = new AbortController();
    let isCurrent = true;
    find(source, pending).then(
      (found) => isCurrent && setOutcome({ found }),
      (error: unknown) => isCurrent && setOutcome({ failure: describeFailure(error) }),
    );
    return () => {
      isCurrent = false;
      pending.abort();
    };
  }, [source, fingerprint, attempt]);
  return outcome;
}
