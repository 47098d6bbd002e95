import { useEffect, useRef, useState } from 'react';
import type { CommitChanges, OpenedCommit } from '../../core/service/contract/detail';
import type { Failure } from '../../core/service/contract/values';
import { call } from '../api/client';
import { takeOver } from '../diff/model/commands';
import { DiffDocument } from '../diff/model/diff-document';
import { useSubmodules } from '../refs/submodules';
import { describeFailure } from '../ui/failure';
import { takeReadAhead } from './read-ahead';
import type { CommitRequest } from './request';

export interface ShownCommit extends Omit<OpenedCommit, 'changes'> {
  request: CommitRequest;
  changes: (CommitChanges & { document: DiffDocument }) | { failure: Failure; document?: never };
}

export type CommitOutcome = ShownCommit | { request: CommitRequest; failure: Failure };

/** The answer to the latest request that has one: the old commit stays until the new is ready. */
export function useCommit(request: CommitRequest | null, attempt: number): CommitOutcome | null {
  const [outcome, setOutcome] = useState<CommitOutcome | null>(null);
  const latest = useRef(outcome);
  const submodulesRevision = useSubmodules(({ revision }) => revision);
  useEffect(() => {
    if (!request) return;
    const pending = new AbortController();
    const { signal } = pending;
    void open(request, latest.current, signal)
      .catch((error: unknown) => ({ request, failure: describeFailure(error) }))
      .then((result) => signal.aborted || setOutcome((latest.current = result)));
    return () => pending.abort();
  }, [request, attempt, submodulesRevision]);
  const document = documentOf(outcome);
  useEffect(() => () => document?.close(), [document]);
  return outcome;
}

async function open(
  request: CommitRequest,
  previous: CommitOutcome | null,
  signal: AbortSignal,
): Promise<ShownCommit> {
  const earlier = documentOf(previous);
  const input = { ...request, screenLines: earlier?.screenLines };
  const { changes, ...described } = await (takeReadAhead(request, signal) ??
    call('detail.open', input, { signal }));
  if ('failure' in changes) return { ...described, request, changes };
  const { comparison } = changes;
  const document = new DiffDocument(
    {
      ask: (question, signal) => call('detail.ask', { comparison, question }, { signal }),
      targetOf: (file) => ({ ...file, commit: request.id, comparedWith: described.other?.id }),
    },
    changes,
  );
  const changeOf = ({ id, base }: CommitRequest) => JSON.stringify([id, base]);
  const isSameChange = previous && changeOf(previous.request) === changeOf(request);
  if (earlier && isSameChange) await takeOver(document, earlier);
  else if (earlier) document.setView(earlier.viewHeight, earlier.style);
  return { ...described, request, changes: { ...changes, document } };
}

export function documentOf(outcome: CommitOutcome | null): DiffDocument | undefined {
  return outcome && 'changes' in outcome ? outcome.changes.document : undefined;
}
