import { bisectLeft } from 'd3-array';
import { create } from 'zustand';
import type { Span } from '../../core/service/contract/diff';
import type { MarkedField, PlacedHits, SearchQuery } from '../../core/service/contract/search';
import type { Failure } from '../../core/service/contract/values';
import type { Marker } from './marker';

export interface SearchRun {
  status: 'running' | 'done' | 'stopped' | 'failed';
  count: number;
  searched: number;
  total: number;
  failure?: Failure;
}

interface SearchState {
  query: SearchQuery;
  /** Whether the graph shows only the hits. */
  filters: boolean;
  /** The hits that the graph is limited to, as the engine packed them. */
  only: string[] | null;
  /** Null while there is nothing to search for. */
  run: SearchRun | null;
  placed: PlacedHits | null;
  marker: Marker | null;
}

export const emptyQuery: SearchQuery = { text: '', matchCase: false, isRegex: false };

export const useSearch = create<SearchState>(() => ({
  query: emptyQuery,
  filters: false,
  only: null,
  run: null,
  placed: null,
  marker: null,
}));

export const searchBoxId = 'history-search';

/** A row's place among the hits, or -1. */
export function hitNumberOf({ placed }: SearchState, row: number): number {
  const nth = placed ? bisectLeft(placed.rows, row) : -1;
  return placed?.rows[nth] === row ? nth : -1;
}

export function useIsHit(row: number): boolean {
  return useSearch((state) => hitNumberOf(state, row) >= 0);
}

const unmarked: readonly Span[] = [];

/** Where the search matches in a text; nowhere until the engine has said. */
export function useMarks(field: MarkedField, text: string): readonly Span[] {
  return useSearch(({ marker }) => marker?.spansIn(field, text) ?? unmarked);
}
