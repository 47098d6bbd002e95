import { create } from 'zustand';
import type { MenuEntry } from '../ui/menu';
import { reportFailure } from '../ui/toasts';
import type { Action, TargetKind, Targets } from './action';

/** An action joined to its target, ready for a menu, a button or a key. */
interface BoundAction extends MenuEntry {
  action: Action;
}

const actions: Action[] = [];
const selectedTargets = new Map<TargetKind, () => Targets[TargetKind] | null>();
let hasRepository = false;

/** Counts the moments at which an action may have become usable or ceased to be. */
export const useActionsVersion = create(() => 0);

export function actionsMayHaveChanged(): void {
  useActionsVersion.setState((version) => version + 1, true);
}

export function registerActions(added: readonly Action[]): void {
  actions.push(...added);
  actions.sort((a, b) => (a.group < b.group ? -1 : a.group > b.group ? 1 : 0));
  actionsMayHaveChanged();
}

export function enableRepositoryActions(isOn = true): void {
  hasRepository = isOn;
  actionsMayHaveChanged();
}

/** Says where the selected target of a kind comes from. */
export function provideTarget<Kind extends TargetKind>(
  kind: Kind,
  selected: () => Targets[Kind] | null,
): void {
  selectedTargets.set(kind, selected);
}

/** Every action, bound to what is selected; those that do not apply are disabled. */
export function currentActions(): BoundAction[] {
  return actions.map(bindToSelection);
}

export function currentAction(id: string): BoundAction | undefined {
  const action = actions.find((candidate) => candidate.id === id);
  return action && bindToSelection(action);
}

export function runAction(id: string): void {
  const bound = currentAction(id);
  if (bound && !bound.disabled) bound.run();
}

/** The context menu of a target. */
export function actionsOn<Kind extends TargetKind>(
  kind: Kind,
  target: Targets[Kind],
): BoundAction[] {
  return actions
    .filter((action) => action.on === kind)
    .map((action) => bind(action, target))
    .filter((bound) => !bound.disabled);
}

function bindToSelection(action: Action): BoundAction {
  return bind(action, action.on ? (selectedTargets.get(action.on)?.() ?? null) : undefined);
}

function bind(action: Action, target: Targets[TargetKind] | null): BoundAction {
  const { title, icon, shortcut, group, danger } = action;
  const looks = { action, title, icon, shortcut, group, danger };
  if (target === null || !(hasRepository || action.anywhere) || action.when?.(target) === false) {
    return { ...looks, disabled: true, run: () => undefined };
  }
  const run = async () => {
    await action.run(target);
  };
  return {
    ...looks,
    title: action.titleFor?.(target) ?? title,
    checked: action.checked?.(target),
    run: () => void run().catch(reportFailure).finally(actionsMayHaveChanged),
  };
}
