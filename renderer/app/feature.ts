import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Action } from '../actions/action';

/** Something that fills the window beside the sidebar, such as History. */
export interface MainView {
  id: string;
  title: string;
  icon: LucideIcon;
  /** Its place in the sidebar, from 1 to 9, and with Mod its shortcut. */
  order: number;
  Content: ComponentType;
  /** Takes the place of the refs in the sidebar while the view is shown. */
  Sidebar?: ComponentType;
  /** A hook: a count to show beside the title, or `hidden` while the view has no use. */
  useBadge?: () => number | 'hidden';
}

/** What a folder of the renderer adds to the window: the default export of its `feature.ts`. */
export interface Feature {
  actions?: Action[];
  /** Runs once, when the window gets its repository. */
  start?: () => void;
  views?: MainView[];
  /** Under the toolbar. It draws nothing unless it has something to say. */
  Banner?: ComponentType;
  /** For files that are dropped on the window. */
  drop?: { takes(file: File): boolean; run(files: File[]): Promise<unknown> };
  /** Beside the history. It draws nothing while closed. */
  SidePanel?: ComponentType;
}
