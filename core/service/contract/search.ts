import { z } from 'zod';
import { call } from './call';
import type { Span } from './diff';
import { byteString, objectId } from './values';

const query = z.object({
  text: z.string().max(2000),
  matchCase: z.boolean(),
  isRegex: z.boolean(),
});
export type SearchQuery = z.infer<typeof query>;

/** As for `history.open`. */
const range = z.object({
  args: z.array(z.string()),
  hidden: z.array(byteString).default([]),
  solo: z.array(byteString).default([]),
});

export interface SearchProgress {
  /** The commits found since the last report: their raw ids, end to end, in base 64. */
  hits: string;
  /** How many were reported before. It goes back to 0 if the thread had to start again. */
  earlierCount: number;
  count: number;
  searched: number;
  total: number;
}

export interface PlacedHits {
  /** In order. A commit that the view does not show is left out. */
  rows: number[];
  /** For the timeline: enough of them to mark every moment that has one. */
  moments: { time: number; row: number }[];
}

export interface Contributor {
  name: string;
  commitCount: number;
}

const markedField = z.enum(['message', 'author', 'code']);
export type MarkedField = z.infer<typeof markedField>;

export const searchCalls = {
  'search.run': call('search', range.extend({ query })).returns<SearchProgress, SearchProgress>(),
  /** Where the query matches in each text. People's expressions never run in the window itself. */
  'search.mark': call(
    'search',
    z.object({ query, texts: z.array(z.tuple([markedField, z.string()])).max(1000) }),
  ).returns<Span[][]>(),
  /** The first text that `content:` or `lines:` matches among a commit's changed lines. */
  'search.firstMatch': call(
    'search',
    z.object({ query, id: objectId, paths: z.array(byteString) }),
  ).returns<string | null>(),
  /** The busiest people whose name or address holds the text. Updates give the list so far. */
  'search.people': call(
    'search',
    range.extend({ role: z.enum(['author', 'committer']), text: z.string() }),
  ).returns<Contributor[], Contributor[]>(),
  /** Files and folders of HEAD that hold the text, best first. A folder ends in a slash. */
  'search.paths': call('search', z.object({ text: z.string() })).returns<string[]>(),
};

export const searchViewCalls = {
  'search.place': call(
    'history',
    z.object({ viewId: z.int(), hits: z.array(z.string()) }),
  ).returns<PlacedHits>(),
  /** Where to start the history of a file seen in this commit: HEAD, if that leads to it. */
  'search.startFor': call('history', z.object({ id: objectId })).returns<string>(),
};
