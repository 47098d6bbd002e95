import { CircleCheck, GitMergeConflict } from 'lucide-react';
import type { OperationStatus } from '../../core/service/contract/merging';
import { displayLine } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { currentAction, runAction, useActionsVersion } from '../actions/registry';
import { showView, useApp } from '../app/store';
import { Button } from '../ui/controls';
import { countOf, shortId } from '../ui/format';
import { canSkip, hasComeToNothing, isPick } from './actions';
import './merge.css';
import { useOperation } from './store';

function whatIsGoingOn({ kind, here, incoming, commit, subject }: OperationStatus): string {
  const applied = commit ? `${shortId(commit.id)} “${commit.subject}”` : 'commits';
  const sentences: Record<typeof kind, string> = {
    merge: `Merging ${incoming} into ${here}`,
    squash: `Squashing ${incoming || 'changes'} into ${here}`,
    'cherry-pick': `Cherry-picking ${applied} onto ${here}`,
    revert: `Reverting ${applied} on ${here}`,
    rebase: `Rebasing ${incoming} onto ${here}${commit ? `, at ${applied}` : ''}`,
    am: `Applying ${subject ? `“${subject}”` : 'patches'} to ${here}`,
  };
  return displayLine(sentences[kind]);
}

function nextInRebase({ rebase, isEmpty }: OperationStatus): string {
  const sentences = {
    commit: isEmpty ? 'Nothing is left to commit. Continue.' : 'Continue to commit it, and go on.',
    edit: 'Amend it in Changes, or add commits, then continue.',
    split: 'Unstage what comes later, commit, and repeat. Continue commits what is staged last.',
    break: 'Paused. Continue when you are ready.',
    exec: `Stopped at “${displayLine(rebase?.command ?? '')}”. Put things right, then continue.`,
    interrupted: 'It was cut short. Continue where it left off, or abort.',
  };
  return sentences[rebase?.stop ?? 'break'];
}

function whatIsNext(status: OperationStatus): string {
  const { kind, conflictCount, commit } = status;
  if (conflictCount > 0)
    return `Resolve ${countOf(conflictCount, 'conflicted file')}, then continue.`;
  if (kind === 'rebase') return nextInRebase(status);
  if (hasComeToNothing(status)) {
    return kind === 'am'
      ? 'Nothing of it is staged. Make its changes by hand and stage them, or skip it.'
      : 'It changes nothing here. Skip it.';
  }
  return isPick(status) && !commit
    ? 'Continue with the next commit.'
    : 'Nothing is left to resolve. Continue to commit.';
}

function EndButton({ id, label, isNext }: { id: string; label: string; isNext?: boolean }) {
  const disabled = currentAction(id)?.disabled;
  return (
    <Button
      size="small"
      variant={isNext && !disabled ? 'primary' : 'default'}
      disabled={disabled}
      onClick={() => runAction(id)}
    >
      {label}
    </Button>
  );
}

export function OperationBanner() {
  useActionsVersion();
  const status = useOperation((state) => state.status);
  const isResolving = useApp((state) => state.viewId === 'resolver');
  if (!status) return null;
  const { conflictCount, stepsLeft, hasAutostash } = status;
  const hasConflicts = conflictCount > 0;
  const Icon = hasConflicts ? GitMergeConflict : CircleCheck;
  return (
    <section
      className={`operation-banner ${hasConflicts ? 'has-conflicts' : ''}`}
      aria-label="Operation in progress"
    >
      <Icon size={15} aria-hidden />
      <strong className="truncate" title={whatIsGoingOn(status)}>
        {whatIsGoingOn(status)}
      </strong>
      <span className="truncate spacer selectable" role="status">
        {whatIsNext(status)}
        {stepsLeft > 0 && <span className="muted"> {countOf(stepsLeft, 'step')} to go.</span>}
        {hasAutostash && <span className="muted"> Your local changes come back afterwards.</span>}
      </span>
      {hasConflicts && <ActionButton id="history.behindConflicts" label="Commits Behind It" />}
      {hasConflicts && !isResolving && (
        <Button size="small" variant="primary" onClick={() => showView('resolver')}>
          Resolve
        </Button>
      )}
      <EndButton id="operation.continue" label="Continue" isNext />
      {(isPick(status) || canSkip(status)) && (
        <EndButton
          id="operation.skip"
          label="Skip"
          isNext={!hasConflicts && hasComeToNothing(status)}
        />
      )}
      <EndButton id="operation.abort" label="Abort" />
    </section>
  );
}
