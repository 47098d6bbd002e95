import { create } from 'zustand';
import type { Feature, MainView } from './feature';

/** The features that have loaded so far, and their views in the sidebar's order. */
export const useFeatures = create(() => ({ features: [] as Feature[], views: [] as MainView[] }));

export function viewsOf(features: Feature[]): MainView[] {
  return features.flatMap(({ views = [] }) => views).sort((a, b) => a.order - b.order);
}
