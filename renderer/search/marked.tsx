import type { ReactNode } from 'react';
import type { MarkedField } from '../../core/service/contract/search';
import { useMarks } from './store';

/** A text, with what the search matches in it marked. */
export function Marked({ field, text }: { field: MarkedField; text: string }) {
  const parts: ReactNode[] = [];
  let at = 0;
  for (const { start, end } of useMarks(field, text)) {
    if (end <= at) continue;
    const from = Math.max(start, at);
    parts.push(
      text.slice(at, from),
      <mark key={from} className="search-mark">
        {text.slice(from, end)}
      </mark>,
    );
    at = end;
  }
  return [...parts, text.slice(at)];
}
