import { useSyncExternalStore } from 'react';
import { create } from 'zustand';
import type { DiffDocument } from './model/diff-document';

interface DiffState {
  /** The diff on screen, which actions act on. */
  active: DiffDocument | null;
  /** Null while the find bar is closed. The text stays as one commit follows another. */
  find: { text: string; matchCase: boolean } | null;
  /** Counts requests to find, each of which focuses the bar. */
  findRequests: number;
  /** A line, from 0, to select once the diff of this commit is shown. */
  wanted?: { commit: string; path: string; line: number };
}

export const useDiffs = create<DiffState>(() => ({ active: null, find: null, findRequests: 0 }));

export function openFind(): void {
  useDiffs.setState(({ find, findRequests }) => ({
    find: find ?? { text: '', matchCase: false },
    findRequests: findRequests + 1,
  }));
}

/** Redraws the component when the value read from the document changes. */
export function useDocument<T>(document: DiffDocument, read: (document: DiffDocument) => T): T {
  return useSyncExternalStore(document.subscribe, () => read(document));
}
