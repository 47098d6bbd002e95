import type { PlannedStep, RebaseOutline, RebaseRange } from '../../core/service/contract/rebase';
import { stepsToRun } from '../../core/service/model/rebase-steps';
import { useAnswer } from '../api/use-answer';
import { agreeToCommands } from '../merge/commands';
import { followOutcome, whenOver } from '../merge/outcome';
import { perform } from '../operations/perform';

const anyMessage = 'Changed\n';

/** Looks ahead again whenever the steps change, and runs them. */
export function useRewrite(
  range: RebaseRange,
  { tip }: RebaseOutline,
  planned: readonly PlannedStep[],
) {
  const steps = stepsToRun(planned);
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
  } = useAnswer('rebase.forecast', { ...range, tip, steps: outlined });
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
      const input = { ...range, tip, steps, title };
      followOutcome(
        await perform('rebase.start', input, { label: 'Rebasing', done: whenOver(past) }),
      );
    },
  };
}
