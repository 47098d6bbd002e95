import type { PlannedStep, RebaseStep } from '../contract/rebase';

export const joinsAnother = ({ verb }: RebaseStep) =>
  verb === 'squash' || verb === 'fixup' || verb === 'staged';

export const makesCommit = ({ verb }: RebaseStep) =>
  verb === 'pick' || verb === 'reword' || verb === 'edit' || verb === 'split';

/** For each step that makes a commit, by key, those that join it. `strays` have none to join. */
export function groupSteps<Step extends RebaseStep>(steps: readonly Step[]) {
  const groups = new Map<number, Step[]>();
  const strays: Step[] = [];
  let joined: Step[] | undefined;
  for (const step of steps) {
    if (makesCommit(step)) groups.set(step.key, (joined = []));
    else if (step.verb === 'reset') joined = undefined;
    else if (joinsAnother(step)) ((!step.isMerge && joined) || strays).push(step);
  }
  return { groups, strays };
}

const withoutMark = (message: string) =>
  message.replace(/^(fixup|squash|amend)! [^]*?(\n\n+|$)/, '');

/** What a commit says once others have joined it, unless the user says otherwise. */
export function joinedMessage(head: PlannedStep, joined: readonly PlannedStep[]): string {
  let parts = [head.commit?.message ?? ''];
  for (const { verb, amends, commit } of joined) {
    const message = withoutMark(commit?.message ?? '');
    if (verb === 'squash') parts.push(message);
    else if (amends) parts = [message];
  }
  return parts.filter(Boolean).join('\n\n');
}

/** The steps as the engine takes them: with a message only where it differs from the commit's own. */
export function stepsToRun(steps: readonly PlannedStep[]): RebaseStep[] {
  const { groups } = groupSteps(steps);
  return steps.map((step) => {
    const { key, verb, id, text, isMerge, firstPart, commit } = step;
    const joined = groups.get(key);
    const message = joined && (step.message ?? joinedMessage(step, joined));
    const isNew = message !== undefined && message.trimEnd() !== commit?.message;
    return { key, verb, id, text, isMerge, firstPart, message: isNew ? message : undefined };
  });
}

export function withStepMoved<Step extends RebaseStep>(
  steps: readonly Step[],
  key: number,
  to: number,
) {
  const others = steps.filter((step) => step.key !== key);
  return [...others.slice(0, to), ...steps.filter((step) => step.key === key), ...others.slice(to)];
}

export function unusedKey(steps: readonly RebaseStep[]): number {
  return steps.reduce((highest, { key }) => Math.max(highest, key), -1) + 1;
}
