import { create } from 'zustand';
import type { CommitSetup } from '../../../core/service/contract/changes';
import type { Failure } from '../../../core/service/contract/values';
import { call } from '../../api/client';
import { getPreference } from '../../api/preferences';
import { showView, useApp } from '../../app/store';
import { perform } from '../../operations/perform';
import { describeFailure } from '../../ui/failure';
import { countOf, shortId } from '../../ui/format';
import { useChanges, viewId } from '../store';
import {
  currentMessage,
  isAmending,
  joinMessage,
  prepareToSpend,
  signOffKey,
  suggestedMessage,
} from './draft';

interface CommitSession {
  /** Null until it has been read. */
  setup: CommitSetup | null;
  isCommitting: boolean;
  /** What the hooks of the last attempt printed, and why it failed. */
  output: string;
  failure: Failure | null;
  /** The subject is to take the keyboard as soon as it can. */
  wantsFocus: boolean;
}

const longestOutput = 200_000;

export const useCommitSession = create<CommitSession>(() => ({
  setup: null,
  isCommitting: false,
  output: '',
  failure: null,
  wantsFocus: false,
}));

export async function refreshSetup(): Promise<void> {
  try {
    useCommitSession.setState({ setup: await call('commit.setup', {}) });
  } catch (error) {
    useCommitSession.setState({ failure: describeFailure(error) });
  }
}

export function dismissOutput(): void {
  useCommitSession.setState({ output: '', failure: null });
}

function isUntouched(setup: CommitSetup): boolean {
  return joinMessage(currentMessage(setup)) === joinMessage(suggestedMessage(setup));
}

/** What the user has to do before they can commit; null when nothing. */
export function obstacleToCommit(setup: CommitSetup): string | null {
  const { conflictCount, stagedCount } = useChanges.getState();
  const amends = isAmending();
  if (conflictCount > 0) return `Resolve ${countOf(conflictCount, 'conflicted file')} first`;
  if (stagedCount === 0 && !amends && setup.concludes !== 'merge') return 'Nothing is staged';
  if (!setup.identity.isComplete) return 'Give your name and e-mail first';
  if (currentMessage(setup).subject.trim() === '') return 'Write a subject first';
  return !amends && setup.suggestion?.isTemplate && isUntouched(setup)
    ? 'Fill in the template first'
    : null;
}

/** The message stays where it is until the commit has been made. */
export async function commitNow({ noVerify = false } = {}): Promise<void> {
  const { setup, isCommitting } = useCommitSession.getState();
  if (!setup || isCommitting || obstacleToCommit(setup)) return;
  const amend = isAmending();
  const input = {
    head: setup.last?.id ?? null,
    // Left alone, an amended message keeps its exact bytes.
    message: amend && isUntouched(setup) ? undefined : joinMessage(currentMessage(setup)),
    amend,
    signOff: getPreference(signOffKey(), false),
    noVerify,
  };
  const spend = prepareToSpend(setup);
  useCommitSession.setState({ isCommitting: true, output: '', failure: null });
  try {
    await perform('commit.create', input, {
      label: 'Committing',
      done: ({ id }) => `${amend ? 'Amended as' : 'Committed'} ${shortId(id)}`,
      onOutput: (text) =>
        useCommitSession.setState(({ output }) => ({
          output: (output + text).slice(-longestOutput),
        })),
    });
    spend();
  } catch (error) {
    const failure = describeFailure(error);
    useCommitSession.setState({ failure: failure.code === 'cancelled' ? null : failure });
  } finally {
    useCommitSession.setState({ isCommitting: false });
  }
}

/** Never commits what the user cannot see: from another view, it leads to the message. */
export async function commitOrFocus(): Promise<void> {
  const { setup } = useCommitSession.getState();
  if (useApp.getState().viewId === viewId && setup && !obstacleToCommit(setup)) return commitNow();
  showView(viewId);
  useCommitSession.setState({ wantsFocus: true });
}
