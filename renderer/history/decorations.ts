import type { LucideIcon } from 'lucide-react';
import { useEffect } from 'react';
import { create } from 'zustand';
import type { HistoryPage } from '../../core/service/contract/history';
import { reportFailure } from '../ui/toasts';
import './decorations.css';

/** What a feature has to say about one row of the graph. */
export interface RowDecoration {
  badge?: { text: string; icon: LucideIcon; tone: 'success' | 'danger' | 'warning' | 'accent' };
  isDimmed?: boolean;
}

/** Is asked a page of commits at a time, and answers for each in turn. */
export type RowDecorator = (ids: string[]) => RowDecoration[] | Promise<RowDecoration[]>;
export type Decorations = ReadonlyMap<string, RowDecoration>;

const plain: RowDecoration = {};

interface DecorationState {
  decorators: Record<string, RowDecorator | null>;
  /** Of the rows near those in sight. The last answers stay until the next have come. */
  decorations: Decorations;
}

const useStore = create<DecorationState>(() => ({ decorators: {}, decorations: new Map() }));

/** Call it again whenever the answers would differ, and with null to stop. */
export function decorateRows(feature: string, decorator: RowDecorator | null): void {
  const { decorators } = useStore.getState();
  if ((decorators[feature] ?? null) === decorator) return;
  useStore.setState({ decorators: { ...decorators, [feature]: decorator } });
}

export function decorationOf(id: string): RowDecoration {
  return useStore.getState().decorations.get(id) ?? plain;
}

export function useDecoration(id: string): RowDecoration {
  return useStore(({ decorations }) => decorations.get(id) ?? plain);
}

async function ask(decorators: RowDecorator[], ids: string[]) {
  const decorations = new Map<string, RowDecoration>();
  for (const decorate of decorators) {
    for (const [nth, decoration] of (await decorate(ids)).entries()) {
      decorations.set(ids[nth], { ...decorations.get(ids[nth]), ...decoration });
    }
  }
  return decorations;
}

/** Keeps the decorations of the pages in sight up to date. */
export function useDecorationsOf(pages: HistoryPage[]): Decorations {
  const { decorators, decorations } = useStore();
  const isNeeded = Object.values(decorators).some(Boolean);
  const wanted = isNeeded ? pages.flatMap(({ rows }) => rows.map(({ id }) => id)).join() : '';
  useEffect(() => {
    let isCurrent = true;
    const active = wanted ? Object.values(decorators).flatMap((it) => it ?? []) : [];
    ask(active, wanted.split(',')).then(
      (answers) => isCurrent && useStore.setState({ decorations: answers }),
      reportFailure,
    );
    return () => void (isCurrent = false);
  }, [decorators, wanted]);
  return decorations;
}
