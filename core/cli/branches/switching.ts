import { toDisplayText, type ByteString } from '../../format/bytes';
import {
  choice,
  constant,
  either,
  flag,
  UsageError,
  type OptionValues,
} from '../../format/options';
import { isBadRevision, resolveCommit, resolveRevision } from '../../history/revisions/revision';
import { expandBranchShorthand } from '../../history/revisions/revision-refs';
import { switchTo, type Destination, type SwitchOptions } from '../../operations/switch';
import { guessRemoteBranch, type Tracking } from '../../operations/tracking';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { Context } from '../context';
import { programScopeOf } from '../signing';
import { writing } from '../writing';
import { commitLine, localChangeLines, reportNewUpstream, reportTracking } from './reports';

export const trackOption = either(
  choice('-t, --track[=<mode>]', 'follow the start (direct), or its upstream (inherit)', [
    'direct',
    'inherit',
  ]),
  constant('--no-track', 'follow nothing', false),
);

/** What `checkout` and `switch` share. */
export const switchingOptions = {
  detach: flag('-d, --detach', 'stand on the commit, on no branch'),
  track: trackOption,
  guess: flag('--[no-]guess', 'make a missing branch from the remote branch of its name'),
  quiet: flag('-q, --quiet', 'print nothing'),
  ignoreOtherWorktrees: flag('--ignore-other-worktrees', 'even if another worktree has the branch'),
};

export interface SwitchValues extends OptionValues<typeof switchingOptions> {
  create?: ByteString;
  forceCreate?: ByteString;
}

export function isRevision(repository: Repository, text: ByteString): boolean {
  try {
    resolveRevision(repository, text);
    return true;
  } catch (error) {
    if (isBadRevision(error)) return false;
    throw error;
  }
}

/** `-` is the branch before this one. */
export function withoutDash(operand: ByteString): ByteString {
  return operand === '-' ? '@{-1}' : operand;
}

export function guessedBranch(repository: Repository, name: ByteString, asked?: boolean) {
  const mayGuess = asked ?? repository.config.getBoolean('checkout.guess') ?? true;
  const start = mayGuess && !isRevision(repository, name) && guessRemoteBranch(repository, name);
  const track: Tracking = 'direct';
  return start ? ({ kind: 'new', name, start, track } as const) : null;
}

/** `--track origin/topic` makes `topic`. */
function nameFromRemoteBranch(start: ByteString = ''): ByteString {
  const name = /^(?:refs\/)?(?:remotes\/)?[^/]+\/(.+)$/s.exec(start)?.[1];
  if (name) return name;
  throw new UsageError('Name the branch to make.');
}

export function destinationOf(repository: Repository, values: SwitchValues, operand?: ByteString) {
  const { create, forceCreate, track, detach } = values;
  const typed = operand && withoutDash(operand);
  const isNew = create !== undefined || forceCreate !== undefined || track !== undefined;
  if (isNew && detach) throw new UsageError('--detach does not go with making a branch.');
  if (isNew) {
    const name = create ?? forceCreate ?? nameFromRemoteBranch(typed);
    const start = typed && expandBranchShorthand(repository, typed);
    return { kind: 'new', name, start, track, force: forceCreate !== undefined } as const;
  }
  const name = expandBranchShorthand(repository, typed ?? 'HEAD');
  if (!detach && repository.refs.exists(`refs/heads/${name}`))
    return { kind: 'branch', name } as const;
  const guessed = !detach && guessedBranch(repository, name, values.guess);
  return (
    guessed || ({ kind: 'detached', commit: resolveCommit(repository, name), label: name } as const)
  );
}

/** Gives the exit status, which is the post-checkout hook's. */
export function runSwitch(
  context: Context,
  destination: Destination,
  options: SwitchOptions & { quiet?: boolean },
) {
  const { repository, stdout } = context;
  const place =
    destination.kind === 'detached' ? (destination.label ?? destination.commit) : destination.name;
  return writing(context, `Switch to ${toDisplayText(place)}`, ({ worktree }) => {
    const existed = repository.refs.exists(`refs/heads/${place}`);
    const { to, upstream, hookStatus } = switchTo(worktree, destination, {
      ...programScopeOf(context),
      ...options,
    });
    if (options.quiet) return hookStatus;
    const staysPut = destination.kind === 'new' && destination.start === undefined;
    if (!options.discardChanges && !staysPut && to.id !== null) {
      for (const line of localChangeLines(context, worktree, 'HEAD')) stdout.line(line);
    }
    reportNewUpstream(context, place, upstream);
    if (to.branch !== null) context.writeError(`Switched to branch '${plainRefName(to.branch)}'\n`);
    else if (to.id !== null)
      context.writeError(`HEAD is now at ${commitLine(repository, to.id)}\n`);
    if (existed) reportTracking(context);
    return hookStatus;
  });
}
