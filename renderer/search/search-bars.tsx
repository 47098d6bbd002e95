import { lazy, Suspense } from 'react';
import { useHistory } from '../history/store';
import { useSearch } from './store';

const FollowBar = lazy(() => import('./follow-bar'));
const ResultsBar = lazy(() => import('./results-bar'));

export function SearchBars() {
  const follows = useHistory(({ args, failure }) => args.includes('--follow') && !failure);
  const isSearching = useSearch(({ run }) => run !== null);
  return (
    <Suspense>
      {follows && <FollowBar />}
      {isSearching && <ResultsBar />}
    </Suspense>
  );
}
