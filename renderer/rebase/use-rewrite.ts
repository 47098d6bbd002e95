import type {
  PlannedStep,
  RebaseOutline,
  RebaseRange,
  RebaseStep,
  ResultingCommit,
} from '../../core/service/contract/rebase';
import { groupSteps, stepsToRun } from '../../core/service/model/rebase-steps';
import { call } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { useApp } from '../app/store';
import { goToCommit } from '../history/navigation';
import { useHistory } from '../history/store';
import { agreeToCommands } from '../merge/commands';
import { followOutcome, whenOver } from '../merge/outcome';
import { perform } from '../operations/perform';

const anyMessage = 'Changed\n';

/** The selected commit has left the graph, so the one made of it takes its place, or else the tip. */
async function selectSuccessor(steps: RebaseStep[], result: ResultingCommit[]): Promise<void> {
  const selected = useHistory.getState().selection?.id;
  const step = steps.find(({ id }) => id && id === selected);
  if (!step || useApp.getState().viewId !== 'history') return;
  const { groups } = groupSteps(steps);
  const byId = new Map(result.map((commit) => [commit.id, commit]));
  const line: ResultingCommit[] = [];
  for (let next = result.at(0); next; next = byId.get(next.parents[0])) line.push(next);
  const depth = line.findIndex(({ key }) => key === step.key || groups.get(key)?.includes(step));
  await goToCommit(await call('history.resolve', { revision: `HEAD~${Math.max(0, depth)}` }));
}

/** Looks ahead again whenever the steps change, and runs them. */
export function useRewrite(
  range: RebaseRange,
  { tip, base }: RebaseOutline,
  planned: readonly PlannedStep[],
) {
  const steps = stepsToRun(planned);
  const seen = { ...range, tip, base: base?.id };
  // What is typed changes no merge, so typing asks nothing anew.
  const outlined = steps.map(({ message, firstPart, ...step }) => ({
    ...step,
    text: step.verb === 'exec' && step.text.trim() ? 'true' : step.text,
    message: message === undefined ? undefined : anyMessage,
    firstPart: firstPart && { ...firstPart, message: anyMessage },
  }));
  const {
    answer: forecast,
    failure,
    isCurrent,
  } = useAnswer('rebase.forecast', { ...seen, steps: outlined });
  const lacksMessage = steps.some(({ message, firstPart }) =>
    [message, firstPart?.message].some((it) => it?.trim() === ''),
  );
  const isPossible =
    !!forecast && !forecast.problem && forecast.obstacles.length === 0 && !forecast.changesNothing;
  return {
    forecast,
    failure,
    isCurrent,
    canRun: isPossible && isCurrent && !lacksMessage,
    /** `title` names the step of undo, and `past` is for the toast. */
    run: async (title: string, past: string): Promise<void> => {
      agreeToCommands(steps.filter(({ verb }) => verb === 'exec').map(({ text }) => text.trim()));
      const input = { ...seen, steps, title };
      const outcome = await perform('rebase.start', input, {
        label: 'Rebasing',
        done: whenOver(past),
      });
      followOutcome(outcome);
      if (outcome.kind === 'done') await selectSuccessor(steps, forecast?.result ?? []);
    },
  };
}
