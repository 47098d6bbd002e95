import { choice, constant, either, flag, list, option, text } from '../../format/options';
import { badOptionValue, UsageError, type OptionValues } from '../../format/options';
import { sharedMergeOptions } from '../../operations/merging/options';
import type { RebaseRequest } from '../../operations/rebase/plan';
import { signingOption } from '../signing';

const cousinModes = ['rebase-cousins', 'no-rebase-cousins'] as const;

export const rebaseOptions = {
  onto: text('--onto <commit>', 'the new base, in place of the upstream'),
  keepBase: flag('--[no-]keep-base', 'stay on the merge base with the upstream'),
  root: flag('--root', 'replay every commit'),
  forkPoint: flag('--[no-]fork-point', "leave out what the upstream's log has held"),
  interactive: flag('-i, --interactive', 'edit the list of steps first'),
  commands: list('-x, --exec <command>', 'run this after each commit'),
  reschedulesExec: flag(
    '--[no-]reschedule-failed-exec',
    'try a failed command again on continuing',
  ),
  keepsMerges: either(
    option(
      '-r, --rebase-merges[=<mode>]',
      'make merges again, instead of flattening them',
      (use) => {
        const mode = cousinModes.find((it) => it === use.value);
        if (use.value && !mode) throw badOptionValue(use, cousinModes.join(' or '));
        return mode ?? true;
      },
    ),
    constant('--no-rebase-merges', 'flatten them', false),
  ),
  updateRefs: flag('--[no-]update-refs', 'move the branches that point into the range too'),
  autosquash: flag('--[no-]autosquash', 'join fixup!, amend! and squash! commits to their targets'),
  autostash: flag('--[no-]autostash', 'stash local changes, and bring them back afterwards'),
  empty: choice('--empty <fate>', 'for changes that are there already', [
    'drop',
    'keep',
    'stop',
    'ask',
  ]),
  keepEmpty: flag('-k, --[no-]keep-empty', 'keep commits that never changed anything'),
  reapplyCherryPicks: flag(
    '--[no-]reapply-cherry-picks',
    'replay what the upstream has picked too',
  ),
  force: either(
    flag('-f, --force-rebase', 'copy even the commits that could stay'),
    constant('--no-ff', 'the same', true),
    constant('--ff', 'do not', false),
  ),
  strategy: text('-s, --strategy <name>', 'ort, resolve, subtree or ours'),
  strategyOptions: sharedMergeOptions.strategyOptions,
  ignoresWhitespace: flag('--ignore-whitespace', 'same as -X ignore-space-change'),
  autoUpdate: sharedMergeOptions.autoUpdate,
  signOff: flag('--[no-]signoff', 'add a Signed-off-by trailer'),
  sign: signingOption,
  copiesAuthorDate: flag('--committer-date-is-author-date', "give each commit its author's date"),
  ignoresDate: flag('--reset-author-date, --ignore-date', "make the author's date the present"),
  verify: flag('--[no-]verify', 'run the pre-rebase hook'),
  stat: either(
    flag('--[no-]stat', 'list the files that changed upstream'),
    constant('-v, --verbose', 'the same', true),
    constant('-n', 'do not', false),
  ),
  quiet: flag('-q, --quiet', 'print only trouble'),
  merge: flag('-m, --merge, --allow-empty-message', 'accepted; always so'),
  ending: either(
    constant('--continue', 'commit this step, and go on', 'continue'),
    constant('--skip', 'leave this step out, and go on', 'skip'),
    constant('--abort', 'go back to before the rebase', 'abort'),
    constant('--quit', 'forget the rest, and leave HEAD and the files as they are', 'quit'),
    constant('--edit-todo', 'edit the steps that are left', 'edit'),
    constant('--show-current-patch', 'show the commit at which it stopped', 'show'),
  ),
};

export function requestOf(
  options: OptionValues<typeof rebaseOptions>,
  operands: string[],
): RebaseRequest {
  const { root, keepBase, onto, forkPoint, empty, commands = [], strategyOptions = [] } = options;
  if (keepBase && (root || onto !== undefined))
    throw new UsageError('--keep-base does not go with --onto or --root.');
  if (root && forkPoint) throw new UsageError('--root does not go with --fork-point.');
  if (commands.some((it) => it.includes('\n') || it.trim() === ''))
    throw new UsageError('A command for --exec is one line, and not an empty one.');
  const [upstream, branch] = root ? [undefined, ...operands] : operands;
  return {
    ...options,
    upstream,
    branch,
    empty: empty === 'ask' ? 'stop' : empty,
    strategyOptions: strategyOptions.concat(options.ignoresWhitespace ? 'ignore-space-change' : []),
  };
}
