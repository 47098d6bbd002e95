import { diffTreesWithRenames } from '../../diff/renames';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { UsageError } from '../../format/options';
import { mergeBases } from '../../history/ancestry';
import { assertNoOperation } from '../../operations/in-progress';
import {
  abortRebase,
  continueRebase,
  editRemainingSteps,
  quitRebase,
  skipRebase,
} from '../../operations/rebase/ending';
import { isUpToDate, planRebase, type RebasePlan } from '../../operations/rebase/plan';
import { beginRebase } from '../../operations/rebase/start';
import { StateReader } from '../../operations/rebase/state-parse';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import { defineCommand, expectOperands } from '../command';
import { formatChanges } from '../commit/report';
import type { Context } from '../context';
import { rebaseOptions, requestOf } from '../rebase/options';
import { rebaseListener, reportRebase } from '../rebase/report';
import { writing } from '../writing';

const titles = {
  continue: 'Continue the rebase',
  skip: 'Skip a step of the rebase',
  abort: 'Abort the rebase',
  quit: 'Quit the rebase',
  edit: 'Edit the steps of the rebase',
};

function end(context: Context, how: keyof typeof titles): Promise<number> {
  const quiet = new StateReader(context.repository).text('quiet') !== null;
  return writing(context, titles[how], ({ worktree }) => {
    if (how === 'continue' || how === 'skip') {
      const goOn = how === 'skip' ? skipRebase : continueRebase;
      return reportRebase(context, goOn(worktree, rebaseListener(context, quiet)), quiet);
    }
    if (how === 'abort') abortRebase(worktree);
    else if (how === 'edit') editRemainingSteps(worktree);
    else if (quitRebase(context.repository))
      context.warn('Your local changes are kept as the stash "autostash".');
    return 0;
  });
}

function printPlan(
  context: Context,
  { onto, tip, alreadyUpstream }: RebasePlan,
  stat?: boolean,
): void {
  const { repository } = context;
  const { objects, config } = repository;
  const shorten = abbreviator(repository);
  for (const id of alreadyUpstream)
    context.warn(`skipped previously applied commit ${shorten(id)}`);
  if (!onto || !(stat ?? config.getBoolean('rebase.stat'))) return;
  const base = mergeBases(repository, onto.id, [tip]).at(0);
  const [from, to] = [base, onto.id].map((id) => (id ? objects.peelTo(id, 'tree') : null));
  const { changes } = diffTreesWithRenames(objects, from, to, { recursive: true, renames: {} });
  context.stdout.write(formatChanges(repository, changes, { stat: {}, summary: true }));
}

export default defineCommand({
  summary: 'Replay commits on another base',
  usage: [
    '[<options>] [--onto <commit> | --keep-base] [<upstream> [<branch>]]',
    '[<options>] [--onto <commit>] --root [<branch>]',
    '--continue | --skip | --abort | --quit | --edit-todo | --show-current-patch',
  ],
  options: rebaseOptions,
  errorStatus: {
    'nothing-to-do': 1,
    'would-overwrite': 1,
    'unmerged-paths': 1,
    'bad-argument': 1,
    'program-failed': 1,
  },
  async run(context, { options: { ending, ...options }, operands }) {
    const { repository } = context;
    expectOperands(operands, 0, ending ? 0 : options.root ? 1 : 2);
    if (ending && Object.values(options).some((it) => it !== undefined))
      throw new UsageError('A rebase keeps the options that it began with.');
    if (ending === 'show') {
      if (!repository.refs.exists('REBASE_HEAD'))
        throw new PlaitError('not-found', 'No rebase is stopped at a commit.');
      return (await import('./show')).default.execute(
        context,
        ['REBASE_HEAD', '--'],
        'plait-git show',
      );
    }
    if (ending) return end(context, ending);
    const request = requestOf(options, operands);
    assertNoOperation(repository, 'rebase');
    const plan = planRebase(repository, request);
    const { quiet, stat } = options;
    if (!quiet && !isUpToDate(plan)) printPlan(context, plan, stat);
    const title = `Rebase ${plainRefName(plan.branch ?? 'HEAD')}${plan.onto ? ` onto ${plainRefName(plan.onto.name)}` : ''}`;
    return writing(context, toDisplayText(title), ({ worktree }) =>
      reportRebase(context, beginRebase(worktree, plan, rebaseListener(context, quiet)), quiet),
    );
  },
});
