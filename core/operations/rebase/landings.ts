import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { worktreesUsingBranch } from '../../store/worktrees';
import { conflictComment } from '../merging/conflict-comment';
import type { Landing } from './landing';
import type { Pause, Replayer } from './replayer';
import { progressFiles } from './state-format';
import { labelRef } from './todo';

function common(repository: Repository, { state, tip }: Replayer, pause?: Pause) {
  const { waiting } = state;
  const conflicts =
    pause?.reason === 'conflicts' ? pause.result.conflicts : new Map<never, never>();
  const isUncommitted = !!waiting && pause?.reason !== 'edit';
  const isEmptyPick = pause?.reason === 'empty' && !waiting?.amends;
  const notes: Record<string, ObjectId | null> = {
    REBASE_HEAD: waiting?.id ?? null,
    CHERRY_PICK_HEAD: isEmptyPick ? (waiting?.id ?? null) : null,
    AUTO_MERGE: pause?.reason === 'conflicts' ? pause.tree : null,
    ORIG_HEAD: state.origHead,
  };
  const merged = pause?.mergeHeads?.map((id) => `${id}\n`).join('');
  return {
    head: tip.id,
    moves: tip.moves,
    tree: pause?.tree ?? tip.tree,
    conflicts: [...conflicts],
    stashed: null,
    refs: Object.entries(notes).map(([name, to]) => ({ name, to })),
    mergeFiles: {
      MERGE_MSG: isUncommitted
        ? waiting.message + conflictComment(repository, conflicts.keys())
        : null,
      MERGE_HEAD: merged ?? null,
      MERGE_MODE: merged ? 'no-ff' : null,
      SQUASH_MSG: null,
    },
  };
}

/** For a stop or, without a pause, for a point between two steps that a program is to see. */
export function landingMidway(repository: Repository, replayer: Replayer, pause?: Pause): Landing {
  const landing = common(repository, replayer, pause);
  const labels = [...replayer.state.labels].map(([label, to]) => ({ name: labelRef(label), to }));
  return {
    ...landing,
    branch: null,
    refs: [...landing.refs, ...labels],
    files: progressFiles(repository, replayer.state),
    goesOn: !pause,
    rewritten: [],
  };
}

function reasonToStay(repository: Repository, name: ByteString, from: ObjectId | null) {
  if (repository.refs.resolve(name) !== from) return 'has moved since this rebase began';
  const user = worktreesUsingBranch(repository, name).find(({ isCurrent }) => !isCurrent);
  return user ? `is checked out in ${user.path}` : null;
}

/** Another branch that has moved meanwhile, or is in use elsewhere, stays where it is, with a warning. */
export function landingAtEnd(
  repository: Repository,
  replayer: Replayer,
  action: string,
  warn?: (message: string) => void,
): Landing {
  const { refs } = repository;
  const { state, tip } = replayer;
  const { branch, origHead, onto } = state;
  const shown = (name: string) => toDisplayText(plainRefName(name));
  if (branch && ![origHead, tip.id].includes(refs.resolve(branch) ?? '')) {
    const message = `${shown(branch)} has moved since this rebase began. Move it back to ${shortId(origHead)} to continue, or keep the rebased commits on a new branch and quit the rebase.`;
    throw new PlaitError('changed-meanwhile', message);
  }
  const landing = common(repository, replayer);
  const moved: Landing['refs'] = [];
  for (const [name, { from, to }] of state.branchUpdates) {
    if (to === null || name === branch) continue;
    const reason = reasonToStay(repository, name, from);
    if (reason === null) moved.push({ name, from, to, message: 'rewritten during rebase' });
    else
      warn?.(
        `${shown(name)} ${reason}, so it stays where it is. Its rebased commits end at ${shortId(to)}.`,
      );
  }
  const finish = `${action} (finish): `;
  if (branch)
    moved.push({
      name: branch,
      from: origHead,
      to: tip.id,
      message: `${finish}${branch} onto ${onto}`,
    });
  const labels = refs.list(labelRef('')).map(({ name }) => ({ name, to: null }));
  return {
    ...landing,
    branch,
    moves: branch ? [...tip.moves, [tip.id, `${finish}returning to ${branch}`]] : tip.moves,
    refs: [...moved, ...landing.refs, ...labels],
    files: null,
    goesOn: false,
    rewritten: [
      ...state.rewritten,
      ...state.pending.map((id): [ObjectId, ObjectId] => [id, tip.id]),
    ],
  };
}
