import { create } from 'zustand';
import type { InspectedSubject } from '../../core/service/contract/objects';
import { showView } from '../app/store';

/** What has been looked at, in order. Empty while the inspector is closed. */
export const useInspector = create(() => ({ trail: [] as InspectedSubject[], at: -1 }));

export function inspect(subject: InspectedSubject): void {
  useInspector.setState(({ trail, at }) => {
    const isShown = JSON.stringify(trail[at]) === JSON.stringify(subject);
    return isShown ? {} : { trail: [...trail.slice(0, at + 1), subject], at: at + 1 };
  });
  showView('objects');
}

export function step(by: -1 | 1): void {
  useInspector.setState(({ trail, at }) => (trail[at + by] ? { at: at + by } : {}));
}

export function closeInspector(): void {
  showView('history');
  useInspector.setState({ trail: [], at: -1 });
}
