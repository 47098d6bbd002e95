import { useEffect, useState } from 'react';
import type { CallName, InputOf, OutputOf } from '../../core/service/contract';
import type { Failure } from '../../core/service/contract/values';
import { describeFailure } from '../ui/failure';
import { call } from './client';

/** Makes a call that only reads, again whenever its input or `revision` differs. The last answer stays meanwhile. */
export function useAnswer<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  revision?: unknown,
) {
  type Outcome = { answer?: OutputOf<Name>; failure?: Failure; request?: string };
  const [outcome, setOutcome] = useState<Outcome>({});
  const request = JSON.stringify(input);
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    void call(name, JSON.parse(request) as InputOf<Name>, { signal })
      .then(
        (answer) => ({ answer }),
        (error: unknown) => ({ failure: describeFailure(error) }),
      )
      .then((result) => signal.aborted || setOutcome({ ...result, request }));
    return () => pending.abort();
  }, [name, request, revision]);
  const { answer, failure } = outcome;
  return { answer, failure, isCurrent: outcome.request === request };
}
