import { useEffect, useMemo, useRef, useState } from 'react';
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

/** Opens the likely next commit out of sight, so that a click or an arrow key finds it ready. */
export function ReadAhead({ shownId, paths, screenLines }: ReadAheadProps) {
  const id = useLikelyCommit(shownId);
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

const arrowSteps: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

function rowBeside(id: string, step: number): HTMLElement | null {
  const shown = document.querySelector(`.commit-list [data-commit="${id}"]`);
  const position = Number(shown?.getAttribute('aria-posinset')) + step;
  return shown && document.querySelector(`.commit-list [aria-posinset="${position}"]`);
}

/** The commit under the pointer, or the next in the direction that the arrow keys are taking. */
function useLikelyCommit(shownId: string): string | undefined {
  const [id, setId] = useState<string>();
  const step = useRef(0);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const restOn = (row: HTMLElement | null) => {
      clearTimeout(timer);
      timer = setTimeout(() => setId(row?.dataset.commit), restMilliseconds);
    };
    const onOver = ({ target }: PointerEvent) => {
      step.current = 0;
      restOn((target as Element).closest<HTMLElement>('.commit-list [data-commit]'));
    };
    const onKey = ({ key }: KeyboardEvent) => (step.current = arrowSteps[key] ?? 0);
    if (step.current !== 0) restOn(rowBeside(shownId, step.current));
    document.addEventListener('pointerover', onOver);
    document.addEventListener('keydown', onKey, true);
    return () => {
      clearTimeout(timer);
      document.removeEventListener('pointerover', onOver);
      document.removeEventListener('keydown', onKey, true);
    };
  }, [shownId]);
  return id;
}
