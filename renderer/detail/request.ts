import { useMemo, useState } from 'react';
import type { InputOf } from '../../core/service/contract';
import type { Base } from '../../core/service/contract/detail';
import type { RefSummary } from '../../core/service/contract/refs';
import { useDiffOptions } from '../diff/options';
import { useHistory } from '../history/store';
import { useRefs } from '../refs/store';

export type CommitRequest = InputOf<'detail.open'>;

export interface CommitSelection {
  id: string;
  /** The older of two selected commits. */
  compareWith?: string;
  /** What to call that comparison, whose sides are then fixed. */
  title?: string;
}

/** What the user chose for the selection with this key; it lapses with the next. */
export interface Choice {
  key: string;
  base?: Base;
  isSwapped?: boolean;
}

/** The paths that the graph is limited to, and whether the user wants to see beyond them. */
export interface PathLimit {
  paths: string[];
  showsAll: boolean;
  toggle: () => void;
}

export const mostRefs = 12;

export function keyOf(selection: CommitSelection | null): string {
  return [selection?.id, selection?.compareWith].sort().join();
}

export function useRefsAt(id: string | undefined): RefSummary[] {
  const refs = useRefs((state) => state.refs);
  return useMemo(() => refs.filter((ref) => ref.id === id), [refs, id]);
}

export function usePathLimit(): PathLimit {
  const key = useHistory(({ view }) => JSON.stringify(view?.paths ?? []));
  const [liftedFor, setLiftedFor] = useState<string | null>(null);
  return useMemo(() => {
    const showsAll = liftedFor === key;
    const toggle = () => setLiftedFor(showsAll ? null : key);
    return { paths: JSON.parse(key) as string[], showsAll, toggle };
  }, [key, liftedFor]);
}

/** The same object for as long as it asks the same, whatever else refreshes. */
export function useRequest(
  selection: CommitSelection | null,
  choice: Choice | null,
  paths: string[],
): CommitRequest | null {
  const options = useDiffOptions();
  const { id, compareWith } = selection ?? {};
  const [to, from] = choice?.isSwapped ? [compareWith, id] : [id, compareWith];
  const isStash = useRefs(({ stashes }) => stashes.some((stash) => stash.id === id));
  const tags = useRefsAt(id)
    .flatMap(({ kind, name }) => (kind === 'tag' ? name : []))
    .slice(0, mostRefs);
  const base = from ? { id: from } : choice?.base;
  const key = JSON.stringify(to ? { id: to, base, isStash, tags, paths, options } : null);
  return useMemo(() => JSON.parse(key) as CommitRequest | null, [key]);
}
