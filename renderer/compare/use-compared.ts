import { useEffect, useState } from 'react';
import type { BranchComparison } from '../../core/service/contract/lineage';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { useRefs } from '../refs/store';
import { describeFailure } from '../ui/failure';
import { runJob } from '../ui/jobs';

type Outcome<Answer> = { answer?: Answer; failure?: Failure };

/** For each commit whose change the other side has too, that other commit. */
export type Equivalents = Outcome<Record<string, string>>;

/** The same two tips compare otherwise once a shallow history has been deepened. */
function gistOf({ left, right, mergeBases, onlyLeft, onlyRight }: BranchComparison): string {
  return [left, right, mergeBases, onlyLeft.length, onlyRight.length].join();
}

/** Follows the two sides as they move. */
export function useCompared(left: string, right: string): Outcome<BranchComparison> {
  const fingerprint = useRefs((state) => state.fingerprint);
  const [outcome, setOutcome] = useState<Outcome<BranchComparison>>({});
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    call('lineage.compare', { left, right }, { signal }).then(
      (answer) =>
        setOutcome((old) =>
          old.answer && gistOf(old.answer) === gistOf(answer) ? old : { answer },
        ),
      (error: unknown) => signal.aborted || setOutcome({ failure: describeFailure(error) }),
    );
    return () => pending.abort();
  }, [left, right, fingerprint]);
  return outcome;
}

/** Reading every change takes longer than listing the commits, so it follows as a job. */
export function useEquivalents({
  left,
  right,
  onlyLeft,
  onlyRight,
}: BranchComparison): Equivalents {
  const [outcome, setOutcome] = useState<Equivalents>({});
  const hasBothSides = onlyLeft.length > 0 && onlyRight.length > 0;
  const commitCount = onlyLeft.length + onlyRight.length;
  useEffect(() => {
    if (!hasBothSides) return;
    const pending = new AbortController();
    void runJob(
      'Looking for commits applied on both sides',
      ({ signal }) => call('lineage.equivalents', { left, right }, { signal }),
      pending,
    ).then(
      (answer) => setOutcome({ answer }),
      (error: unknown) => setOutcome({ failure: describeFailure(error) }),
    );
    return () => pending.abort();
  }, [left, right, hasBothSides, commitCount]);
  return hasBothSides ? outcome : { answer: {} };
}
