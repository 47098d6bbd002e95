import type { LucideIcon } from 'lucide-react';
import type { MenuItem } from '../../core/service/contract/app';
import type { RefSummary, StashSummary } from '../../core/service/contract/refs';

/** What an action can act on. A feature adds a kind of its own with `declare module`. */
export interface Targets {
  none: undefined;
  commit: { id: string };
  ref: RefSummary;
  stash: StashSummary;
}

export type TargetKind = keyof Targets;

/** Declared once; it reaches the palette, the keyboard, the native menu and context menus. */
export interface Action<Kind extends TargetKind = TargetKind> {
  id: string;
  title: string;
  /**
   * It appears in the context menu of every such target. From the palette, the keyboard and the
   * native menu it acts on the one that is selected.
   */
  on?: Kind;
  /** A title that names the target. */
  titleFor?(target: Targets[Kind]): string;
  icon?: LucideIcon;
  /** Such as `Mod+Shift+K`. While the user types, only those with Mod or Alt fire. */
  shortcut?: string;
  /** Whether a later action with the same shortcut, if one applies, should have the key just now. */
  leavesKey?(): boolean;
  menu?: MenuItem['menu'];
  /**
   * Actions of a group stand together; groups are sorted by this name, so start it with a digit.
   * In a context menu, one such as `7-export/Export` is a submenu with the title after the slash.
   */
  group: string;
  /** Its place in the toolbar, where a line parts each ten; without a label, its icon alone. */
  toolbar?: { order: number; label?: string; count?(): number };
  danger?: boolean;
  /** It needs no repository, so it also works on the welcome screen. */
  anywhere?: boolean;
  when?(target: Targets[Kind]): boolean;
  checked?(target: Targets[Kind]): boolean;
  /** A failure is shown to the user. */
  run(target: Targets[Kind]): unknown;
}

export function defineAction<Kind extends TargetKind = 'none'>(action: Action<Kind>): Action {
  return action;
}
