import { lazy, Suspense } from 'react';
import { usePreference } from '../api/preferences';
import { useHistory } from '../history/store';
import { factsPreference } from '../lineage/options';
import { useRefs } from '../refs/store';

const LineageFacts = lazy(() => import('../lineage/facts'));

let hasReadHistory = false;

/** Takes its room at once, so nothing moves when the answer comes. It never holds up a launch. */
export function LineageLines({ id }: { id: string }) {
  const [isShown] = usePreference(factsPreference, true);
  const hasTags = useRefs(({ refs }) => refs.at(-1)?.kind === 'tag');
  const mayAsk = useHistory(
    ({ view, failure }) => (hasReadHistory ||= !!view?.isComplete || !!failure),
  );
  if (!isShown) return null;
  return (
    <div className={`commit-lineage ${hasTags ? 'with-releases' : ''}`}>
      <Suspense>{mayAsk && <LineageFacts id={id} hasTags={hasTags} />}</Suspense>
    </div>
  );
}
