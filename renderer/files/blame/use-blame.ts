import { useEffect, useMemo, useSyncExternalStore } from 'react';
import { actionsMayHaveChanged } from '../../actions/registry';
import { call } from '../../api/client';
import { useRefs } from '../../refs/store';
import { describeFailure } from '../../ui/failure';
import { useShownBlame } from './actions';
import { Blame } from './model';
import { useBlameChoices } from './options';

const mostKept = 12;
/** Finished blames, so that Back is instant. A list of ignored commits can change, so none that used one. */
const kept = new Map<string, Blame>();
// A fetch can deepen the history, and a commit can change the mailmap.
useRefs.subscribe((now, before) => now.fingerprint !== before.fingerprint && kept.clear());
const noListener = () => () => undefined;

/** `version` changes with the file's content; null while no blame is wanted. */
export function useBlame(
  { commit, path }: { commit: string | null; path: string },
  version: string | null,
): Blame | null {
  const options = useBlameChoices();
  const head = useRefs((state) => (commit ? null : state.head.id));
  const depth = useRefs((state) => state.isShallow && state.fingerprint);
  const key = version && JSON.stringify([commit, path, options, version, head, depth]);
  const blame = useMemo(() => (key ? (kept.get(key) ?? new Blame()) : null), [key]);
  useEffect(() => {
    if (!key || !blame) return;
    const pending = new AbortController();
    const { signal } = pending;
    useShownBlame.setState({ blame });
    if (!blame.summary) {
      call(
        'files.blame',
        { commit, path, options },
        { signal, onUpdate: ({ items }) => blame.add(items) },
      )
        .then((summary) => {
          blame.end({ summary });
          if (commit && summary.ignoredCount === 0 && !summary.warning) kept.set(key, blame);
          if (kept.size > mostKept) kept.delete(kept.keys().next().value!);
          actionsMayHaveChanged();
        })
        .catch(
          (error: unknown) => signal.aborted || blame.end({ failure: describeFailure(error) }),
        );
    }
    return () => {
      pending.abort();
      useShownBlame.setState({ blame: null });
    };
  }, [blame, key, commit, path, options]);
  return blame;
}

/** Redraws the component when the value read from the blame changes. */
export function useBlameValue<T>(blame: Blame | null, read: (blame: Blame) => T): T | undefined {
  return useSyncExternalStore(blame?.subscribe ?? noListener, () =>
    blame ? read(blame) : undefined,
  );
}
