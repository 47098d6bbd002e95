import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId } from '../../format/hash';
import { constant, either, flag, integer, text, type OptionValues } from '../../format/options';
import { parseRevisionArguments } from '../../history/revisions/revision-arguments';
import { walkCommits } from '../../history/walking/walk';
import { sharedMergeOptions } from '../../operations/merging/options';
import {
  abortPick,
  continuePick,
  pickCommits,
  quitPick,
  skipPick,
} from '../../operations/picking/pick';
import type { PickListener, PickStop } from '../../operations/picking/pick';
import type { PickOptions, Step } from '../../operations/picking/step';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import { expectOperands } from '../command';
import { printCommitSummary } from '../commit/report';
import type { Context } from '../context';
import { programScopeOf, signingOption } from '../signing';
import { writing } from '../writing';
import { printMergeNotes, printRerere } from './report';

export const pickingUsage = [
  '[<options>] <commit or range>...',
  '--continue | --skip | --abort | --quit',
];
export const pickingStatus = { 'nothing-to-do': 1, 'hook-failed': 1 };

export const pickingOptions = {
  ...sharedMergeOptions,
  noCommit: flag('-n, --no-commit', 'only stage the changes'),
  mainline: integer('-m, --mainline <parent>', 'for a merge, the parent to compare it with'),
  signOff: flag('-s, --[no-]signoff', 'add a Signed-off-by trailer'),
  strategy: text('--strategy <name>', 'ort or resolve'),
  sign: signingOption,
  ending: either(
    constant('--continue', 'commit this step, and go on', 'Continue'),
    constant('--skip', 'leave this step out, and go on', 'Skip'),
    constant('--abort', 'go back to before the first step', 'Abort'),
    constant('--quit', 'forget the rest, and leave the files as they are', 'Quit'),
  ),
};

const endings = {
  Continue: continuePick,
  Skip: skipPick,
  Abort: (worktree: Worktree) => (abortPick(worktree), null),
  Quit: (worktree: Worktree) => (quitPick(worktree.repository), null),
};

/** Commits are taken as named. A range is picked oldest first, and reverted newest first. */
function selectSteps(repository: Repository, kind: Step['kind'], operands: ByteString[]) {
  const names = operands.map((name) => (name === '-' ? '@{-1}' : name));
  const { tips, revisions } = parseRevisionArguments(repository, [...names, '--']);
  if (tips.length < revisions.length) {
    throw new PlaitError('wrong-object-type', 'Only commits can be picked or reverted.');
  }
  const isRange = tips.some(({ exclude }) => exclude);
  const commits = isRange
    ? [...walkCommits(repository, tips, { reverse: kind !== 'revert' })]
    : tips;
  const steps = [...new Set(commits.map(({ id }) => id))].map((id) => ({ kind, id }));
  return { steps, isSeries: isRange || tips.length > 1 };
}

function reportStop(context: Context, stop: PickStop): void {
  const { kind, id } = stop.step;
  const short = shortId(id);
  if (stop.reason === 'conflicts') printRerere(context, stop.rerere);
  const cause =
    stop.reason === 'refused'
      ? stop.refusal.message
      : stop.reason === 'empty'
        ? `The ${kind} of ${short} changes nothing. To keep it, commit with --allow-empty.`
        : `The ${kind} of ${short} has conflicts. Resolve and stage them.`;
  context.report('error', cause);
  context.report('hint', `Go on with '${kind} --continue', '--skip' or '--abort'.`);
}

export async function runPicking(
  context: Context,
  kind: Step['kind'],
  { ending, ...options }: OptionValues<typeof pickingOptions> & PickOptions,
  operands: ByteString[],
): Promise<number> {
  expectOperands(operands, ending ? 0 : 1, ending ? 0 : Infinity);
  const listener: PickListener = {
    onOutput: programScopeOf(context).onOutput,
    onMerged: (result) => printMergeNotes(context, result),
    onCommitted: (committed) => printCommitSummary(context, committed),
  };
  const title = ending
    ? `${ending} the ${kind}`
    : `${kind === 'revert' ? 'Revert' : 'Cherry-pick'} ${toDisplayText(operands.join(', '))}`;
  const stop = await writing(context, title, ({ worktree }) => {
    if (ending) return endings[ending](worktree, listener);
    const { steps, isSeries } = selectSteps(context.repository, kind, operands);
    return pickCommits(worktree, { steps, options }, listener, isSeries);
  });
  if (stop) reportStop(context, stop);
  return stop ? 1 : 0;
}
