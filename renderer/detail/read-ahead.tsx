import { useEffect, useMemo, useState } from 'react';
import type { OpenedCommit } from '../../core/service/contract/detail';
import { call } from '../api/client';
import { useRequest, type CommitRequest } from './request';

/** A pointer that stays this long on a row is more than passing through. */
const restMilliseconds = 40;

let ahead: { key: string; answer: Promise<OpenedCommit>; pending: AbortController } | undefined;

/** The answer that was read ahead, if it is to this request. Any other reading is given up. */
export function takeReadAhead(request: CommitRequest, signal: AbortSignal) {
  const taken = ahead;
  ahead = undefined;
  if (taken?.key !== JSON.stringify(request)) return void taken?.pending.abort();
  signal.addEventListener('abort', () => taken.pending.abort());
  return taken.answer;
}

interface ReadAheadProps {
  shownId: string;
  paths: string[];
  screenLines: number | undefined;
}

/** Opens the commit under the pointer out of sight, so that a click finds it ready. */
export function ReadAhead({ shownId, paths, screenLines }: ReadAheadProps) {
  const id = useCommitUnderPointer();
  const selection = useMemo(() => (id && id !== shownId ? { id } : null), [id, shownId]);
  const request = useRequest(selection, null, paths);
  useEffect(() => {
    if (!request) return;
    const pending = new AbortController();
    const answer = call('detail.open', { ...request, screenLines }, pending);
    // A click takes the failure too, and shows it.
    answer.catch(() => undefined);
    const own = (ahead = { key: JSON.stringify(request), answer, pending });
    return () => {
      if (ahead !== own) return;
      ahead = undefined;
      pending.abort();
    };
  }, [request, screenLines]);
  return null;
}

function useCommitUnderPointer(): string | undefined {
  const [id, setId] = useState<string>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const onOver = ({ target }: PointerEvent) => {
      const row = (target as Element).closest<HTMLElement>('.commit-list [data-commit]');
      clearTimeout(timer);
      timer = setTimeout(() => setId(row?.dataset.commit), restMilliseconds);
    };
    document.addEventListener('pointerover', onOver);
    return () => {
      clearTimeout(timer);
      document.removeEventListener('pointerover', onOver);
    };
  }, []);
  return id;
}
