import { useEffect, useState } from 'react';

const step = 100;

/** For a list that is fetched in pages: the rows to ask for, which reach well beyond those in sight. */
export function usePageInSight() {
  const [start, setStart] = useState(0);
  return { page: { start, count: 4 * step }, setStart };
}

/** Draws nothing. Put it among the rows, to move the page as they scroll. */
export function FollowSight({ first, onPage }: { first: number; onPage: (start: number) => void }) {
  const start = Math.max(0, Math.floor(first / step) - 1) * step;
  useEffect(() => onPage(start), [start, onPage]);
  return null;
}
