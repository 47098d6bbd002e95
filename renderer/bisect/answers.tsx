import { ChevronDown, SquareTerminal, Trash2 } from 'lucide-react';
import type { BisectAnswer, BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { IconButton } from '../ui/controls';
import { countOf, formatCount, shortId } from '../ui/format';
import { DropdownMenu, type MenuEntry } from '../ui/menu';
import { reportFailure } from '../ui/toasts';
import { answer } from './commands';
import { isUnderWay, useRun } from './run-store';
import { Section } from './section';
import { outcomeOf, showOutput } from './step-output';
import { titleOf, useBisect, wordOf } from './store';
import { CommitLink, looks, verdicts } from './verdicts';

export function Answers({ bisect }: { bisect: BisectSummary }) {
  const rows = bisect.answers.map((given, nth) => <AnswerRow key={nth} {...{ given, bisect }} />);
  return (
    <Section title="Answers" note={formatCount(rows.length)} startsOpen>
      <ul className="bisect-rows" aria-label="Answers, newest first">
        {rows.reverse()}
      </ul>
    </Section>
  );
}

function AnswerRow({ given, bisect }: { given: BisectAnswer; bisect: BisectSummary }) {
  const { verdict, commit, ids, remaining } = given;
  const step = useRun(({ steps }) =>
    steps.filter(({ id, result }) => id === commit.id && result).at(-1),
  );
  const isRunning = useRun(isUnderWay);
  const disabled = useBisect((state) => state.isBusy) || isRunning;
  const Icon = looks[verdict].icon;
  const changeTo = (to: Verdict | null) => () =>
    void answer(ids.map((id) => ({ id, verdict: to }))).catch(reportFailure);
  const entries = (): MenuEntry[] => [
    ...(ids.length > 1 ? [] : verdicts)
      .filter((other) => other !== verdict)
      .map((other) => ({
        title: `Change to ${titleOf(other, bisect)}`,
        icon: looks[other].icon,
        disabled,
        run: changeTo(other),
      })),
    { title: 'Remove This Answer', icon: Trash2, group: 'remove', disabled, run: changeTo(null) },
  ];
  return (
    <li>
      <DropdownMenu entries={entries}>
        <button
          type="button"
          className={`bisect-verdict ${verdict}`}
          title="Change this answer"
          aria-label={`${shortId(commit.id)} is ${wordOf(verdict, bisect)}. Change`}
        >
          <Icon size={12} aria-hidden />
          <span className="truncate spacer">{wordOf(verdict, bisect)}</span>
          <ChevronDown size={11} aria-hidden />
        </button>
      </DropdownMenu>
      <CommitLink
        commit={commit}
        text={ids.length > 1 ? `and ${countOf(ids.length - 1, 'more commit')}` : undefined}
      />
      {step && (
        <IconButton
          size="small"
          icon={SquareTerminal}
          label={`Output on ${shortId(commit.id)}: ${outcomeOf(step)}`}
          onClick={() => showOutput(step)}
        />
      )}
      <span className="bisect-count" title="Suspects left after this answer">
        {remaining !== null && `${formatCount(remaining)} left`}
      </span>
    </li>
  );
}
