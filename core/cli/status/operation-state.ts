import { existsSync } from 'node:fs';
import { trimBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { readText } from '../../store/disk/text-files';
import type { Repository } from '../../store/repository';

export interface RebaseProgress {
  /** The full name of the branch; null when it began on a detached HEAD. */
  branch: ByteString | null;
  onto: ObjectId | null;
  /** The lines of the plan, without comments; null for a rebase that applies patches. */
  steps: { done: ByteString[]; left: ByteString[] } | null;
  /** It stopped at a step that made no commit yet. */
  hasPendingCommit: boolean;
  /** It stopped to edit a commit, and HEAD has moved since. */
  isSplitting: boolean;
}

/** What is under way, in the detail that `status` prints. Several things can be at once. */
export interface OperationState {
  isMerging: boolean;
  rebase: RebaseProgress | null;
  mailbox: { isPatchEmpty: boolean } | null;
  /** `commit` is the one it stopped at; null between two of a sequence. */
  pick: { kind: 'cherry-pick' | 'revert'; commit: ObjectId | null; isSequence: boolean } | null;
  /** The branch or commit that a bisect began on. */
  bisectStart: ByteString | null;
}

export function readOperationState({ gitDir, refs }: Repository): OperationState {
  const has = (name: string) => existsSync(`${gitDir}/${name}`);
  const read = (name: string) => trimBytes(readText(`${gitDir}/${name}`) ?? '');
  const steps = (name: string) =>
    read(name)
      .split('\n')
      .map(trimBytes)
      .filter((line) => line !== '' && !line.startsWith('#'));
  const rebaseIn = (folder: string): RebaseProgress => {
    const [branch, amended] = [read(`${folder}/head-name`), read(`${folder}/amend`)];
    return {
      branch: branch.startsWith('refs/') ? branch : null,
      onto: read(`${folder}/onto`) || null,
      steps: has(`${folder}/interactive`)
        ? { done: steps(`${folder}/done`), left: steps(`${folder}/git-rebase-todo`) }
        : null,
      hasPendingCommit: folder === 'rebase-apply' || has('MERGE_MSG'),
      isSplitting: amended !== '' && amended !== refs.resolve('HEAD'),
    };
  };
  const isMailbox = has('rebase-apply/applying');
  const rebaseFolder = isMailbox ? undefined : ['rebase-apply', 'rebase-merge'].find(has);
  const nextStep = steps('sequencer/todo').at(0);
  const reverted = refs.resolve('REVERT_HEAD');
  const commit = refs.resolve('CHERRY_PICK_HEAD') ?? reverted;
  const kind = reverted || nextStep?.startsWith('revert') ? 'revert' : 'cherry-pick';
  return {
    isMerging: has('MERGE_HEAD'),
    rebase: rebaseFolder ? rebaseIn(rebaseFolder) : null,
    mailbox: isMailbox ? { isPatchEmpty: readText(`${gitDir}/rebase-apply/patch`) === '' } : null,
    pick: (commit ?? nextStep) ? { kind, commit, isSequence: nextStep !== undefined } : null,
    bisectStart: has('BISECT_LOG') ? read('BISECT_START') : null,
  };
}
