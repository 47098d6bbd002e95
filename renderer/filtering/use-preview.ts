import { useEffect, useState } from 'react';
import type { Progress } from '../../core/service/contract/call';
import type { FilterPreview, Filters } from '../../core/service/contract/filtering';
import type { Failure } from '../../core/service/contract/values';
import { callTrusted } from '../operations/trust';
import { describeFailure } from '../ui/failure';

const typingPause = 250;

interface Outcome {
  preview?: FilterPreview;
  failure?: Failure;
  request?: string;
}

/** Runs the filters without writing, once the user pauses. The last outcome stays meanwhile. */
export function usePreview(filters: Filters | null) {
  const [outcome, setOutcome] = useState<Outcome>({});
  const [news, setNews] = useState<{ progress: Progress; request: string }>();
  const [round, setRound] = useState(0);
  const request = filters && JSON.stringify(filters);
  useEffect(() => {
    if (request === null) return;
    const pending = new AbortController();
    const { signal } = pending;
    const onUpdate = (progress: Progress) => setNews({ progress, request });
    const timer = setTimeout(() => {
      void callTrusted('filter.preview', JSON.parse(request) as Filters, { signal, onUpdate })
        .then(
          (preview) => ({ preview }),
          (error: unknown) => ({ failure: describeFailure(error) }),
        )
        .then((result) => signal.aborted || setOutcome({ ...result, request }));
    }, typingPause);
    return () => {
      clearTimeout(timer);
      pending.abort();
    };
  }, [request, round]);
  const lookAgain = () => {
    setOutcome({});
    setRound((before) => before + 1);
  };
  const isCurrent = outcome.request === request;
  const progress = !isCurrent && news?.request === request ? news.progress : null;
  return { preview: outcome.preview, failure: outcome.failure, isCurrent, progress, lookAgain };
}
