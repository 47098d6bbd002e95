import { toByteString, type ByteString } from '../../format/bytes';
import { counted } from '../../format/text/plural';
import { pathInside } from '../../store/discovery';
import { readIndex } from '../../store/index-file';
import { abbreviator, type Abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import type { Status } from '../../worktree/status';
import type { BranchSummary } from './branch';
import type { OperationState, RebaseProgress } from './operation-state';

/** Marks a line that `advice.statusHints` turns off. */
export class Hint {
  constructor(readonly text: ByteString) {}
}

export type Line = ByteString | Hint;

export const use = (command: string, purpose: string) =>
  new Hint(`use "git ${command}" ${purpose}`);

export function upstreamLines({ upstream, id }: BranchSummary): Line[] {
  if (!upstream || id === null) return [];
  const name = `'${upstream.name}'`;
  if (!upstream.counts) {
    const cause = `Your branch is based on ${name}, but the upstream is gone.`;
    return [cause, use('branch --unset-upstream', 'to fixup'), ''];
  }
  const { ahead, behind } = upstream.counts;
  if (ahead > 0 && behind > 0) {
    return [
      `Your branch and ${name} have diverged,`,
      `and have ${ahead} and ${behind} different commits each, respectively.`,
      use('pull', 'if you want to integrate the remote branch with yours'),
      '',
    ];
  }
  if (ahead > 0) {
    const cause = `Your branch is ahead of ${name} by ${counted(ahead, 'commit')}.`;
    return [cause, use('push', 'to publish your local commits'), ''];
  }
  if (behind === 0) return [`Your branch is up to date with ${name}.`, ''];
  const cause = `Your branch is behind ${name} by ${counted(behind, 'commit')}, and can be fast-forwarded.`;
  return [cause, use('pull', 'to update your local branch'), ''];
}

function mergeLines(hasConflicts: boolean): Line[] {
  return hasConflicts
    ? [
        'You have unmerged paths.',
        new Hint('fix conflicts and run "git commit"'),
        use('merge --abort', 'to abort the merge'),
      ]
    : ['All conflicts fixed but you are still merging.', use('commit', 'to conclude merge')];
}

function mailboxLines(isPatchEmpty: boolean): Line[] {
  return [
    'You are in the middle of an am session.',
    isPatchEmpty
      ? 'The current patch is empty.'
      : new Hint('fix conflicts and then run "git am --continue"'),
    use('am --skip', 'to skip this patch'),
    ...(isPatchEmpty ? [use('am --allow-empty', 'to record this patch as an empty commit')] : []),
    use('am --abort', 'to restore the original branch'),
  ];
}

function stepLines(
  { steps }: RebaseProgress,
  repository: Repository,
  shorten: Abbreviator,
): Line[] {
  if (!steps) return [];
  const { done, left } = steps;
  const show = (step: ByteString) => `   ${step.replace(/(?<=^\S+ )[0-9a-f]{40,64}\b/, shorten)}`;
  const plural = (list: unknown[]) => (list.length === 1 ? '' : 's');
  const doneFile = `${repository.gitDir}/rebase-merge/done`;
  const place = toByteString(pathInside(repository.requireWorkTree(), doneFile) ?? doneFile);
  const lines: Line[] = [];
  if (done.length === 0) lines.push('No commands done.');
  else lines.push(`Last command${plural(done)} done (${counted(done.length, 'command')} done):`);
  lines.push(...done.slice(-2).map(show));
  if (done.length > 2) lines.push(new Hint(`see more in file ${place}`));
  if (left.length === 0) return [...lines, 'No commands remaining.'];
  lines.push(`Next command${plural(left)} to do (${counted(left.length, 'remaining command')}):`);
  return [...lines, ...left.slice(0, 2).map(show), use('rebase --edit-todo', 'to view and edit')];
}

function rebaseLines(rebase: RebaseProgress, status: Status, shorten: Abbreviator): Line[] {
  const branch = rebase.branch?.replace(/^refs\/heads\//, '');
  const what = branch && `rebasing branch '${branch}' on '${shorten(rebase.onto ?? '')}'`;
  const current = `You are currently ${what ?? 'rebasing'}.`;
  const during = what ? `while ${what}` : 'during a rebase';
  if (status.conflicts.length > 0) {
    return [
      current,
      new Hint('fix conflicts and then run "git rebase --continue"'),
      use('rebase --skip', 'to skip this patch'),
      use('rebase --abort', 'to check out the original branch'),
    ];
  }
  if (rebase.hasPendingCommit)
    return [current, new Hint('all conflicts fixed: run "git rebase --continue"')];
  if (rebase.isSplitting && status.unstaged.length > 0) {
    const next = new Hint('Once your working directory is clean, run "git rebase --continue"');
    return [`You are currently splitting a commit ${during}.`, next];
  }
  return [
    `You are currently editing a commit ${during}.`,
    use('commit --amend', 'to amend the current commit'),
    use('rebase --continue', 'once you are satisfied with your changes'),
  ];
}

function pickLines(
  pick: NonNullable<OperationState['pick']>,
  status: Status,
  shorten: Abbreviator,
): Line[] {
  const { kind } = pick;
  const commit = pick.isSequence ? null : pick.commit;
  const next = `run "git ${kind} --continue"`;
  const settled = commit ? `all conflicts fixed: ${next}` : `${next} to continue`;
  return [
    commit
      ? `You are currently ${kind}ing commit ${shorten(commit)}.`
      : `${kind === 'revert' ? 'Revert' : 'Cherry-pick'} currently in progress.`,
    new Hint(status.conflicts.length > 0 ? `fix conflicts and ${next}` : settled),
    use(`${kind} --skip`, 'to skip this patch'),
    use(`${kind} --abort`, `to cancel the ${kind} operation`),
  ];
}

function mainOperationLines(repository: Repository, state: OperationState, status: Status): Line[] {
  const { isMerging, mailbox, rebase, pick } = state;
  const shorten = abbreviator(repository);
  const steps = rebase ? stepLines(rebase, repository, shorten) : [];
  if (isMerging)
    return [
      ...steps,
      ...(steps.length > 0 ? [''] : []),
      ...mergeLines(status.conflicts.length > 0),
    ];
  if (mailbox) return mailboxLines(mailbox.isPatchEmpty);
  if (rebase) return [...steps, ...rebaseLines(rebase, status, shorten)];
  return pick ? pickLines(pick, status, shorten) : [];
}

function bisectLines(repository: Repository, start: ByteString | null): Line[] {
  if (start === null) return [];
  const name = start.replace(/^[0-9a-f]{40,64}$/, abbreviator(repository));
  return [
    `You are currently bisecting${name && `, started from branch '${name}'`}.`,
    use('bisect reset', 'to get back to the original branch'),
  ];
}

function sparseLines(repository: Repository): Line[] {
  const { config } = repository;
  const { entries } = readIndex(repository);
  if (!config.getBoolean('core.sparseCheckout') || entries.length === 0) return [];
  if (config.getBoolean('index.sparse')) return ['You are in a sparse checkout.'];
  const skipped = entries.filter((entry) => entry.skipWorktree).length;
  const percent = 100 - Math.floor((100 * skipped) / entries.length);
  return [`You are in a sparse checkout with ${percent}% of tracked files present.`];
}

/** A paragraph for each thing that is under way. */
export function progressLines(
  repository: Repository,
  state: OperationState,
  status: Status,
): Line[] {
  return [
    mainOperationLines(repository, state, status),
    bisectLines(repository, state.bisectStart),
    sparseLines(repository),
  ].flatMap((lines) => (lines.length > 0 ? [...lines, ''] : []));
}
