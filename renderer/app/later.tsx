import type { ComponentType, ReactNode } from 'react';
import { create } from 'zustand';

const loaders: (() => Promise<void>)[] = [];

/** False during the first frame, which draws the graph and little else. */
export const useIsWhole = create(() => false);

/** A component that the first frame does without. Unlike `lazy`, it loads nothing until told to. */
export function later<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
  standIn: ReactNode = null,
): ComponentType<Props> {
  let Loaded: ComponentType<Props>;
  loaders.push(async () => void (Loaded = await load()));
  return function Later(props) {
    return useIsWhole() ? <Loaded {...props} /> : standIn;
  };
}

export async function loadLaterParts(): Promise<void> {
  await Promise.all(loaders.map((load) => load()));
}
