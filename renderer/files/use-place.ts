import { useEffect, useMemo, useState } from 'react';
import { onEvent } from '../api/client';
import { useRefs } from '../refs/store';
import { useFiles, type Place } from './store';

/** A bare repository has no working tree, so HEAD stands in for it. */
export function usePlace(): Place {
  const place = useFiles((state) => state.place);
  const standIn = useRefs(({ isBare, head }) => (isBare ? head.id : null));
  return useMemo(
    () => (place.commit || !standIn ? place : { ...place, commit: standIn }),
    [place, standIn],
  );
}

/** Counts changes on disk to a file, or with no path to any, while the working tree is shown. */
export function useDiskChanges(commit: string | null, path?: string): number {
  const [count, setCount] = useState(0);
  useEffect(() => {
    if (commit !== null) return;
    return onEvent('worktree-changed', ({ paths }) => {
      const concerns = (changed: string) => !path || `${path}/`.startsWith(`${changed}/`);
      if (paths === 'everything' || paths.some(concerns)) setCount((before) => before + 1);
    });
  }, [commit, path]);
  return count;
}
