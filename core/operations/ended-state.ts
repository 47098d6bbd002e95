import { rmSync } from 'node:fs';
import type { ObjectId } from '../format/hash';
import { readText } from '../store/disk/text-files';
import { updateRefs } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import { stashUpdate } from './stash/entries';

export const autostashRef = 'MERGE_AUTOSTASH';

/**
 * Forgets the merge, pick or revert under way, as a commit, reset or switch does. A series stays
 * while steps are left, and so do a rebase and a bisect. What a merge had stashed moves to the
 * list of stashes, and its id is given.
 */
export function clearMergeState(repository: Repository): ObjectId | null {
  const { gitDir, refs } = repository;
  const autostash = refs.resolve(autostashRef);
  if (autostash) {
    updateRefs(repository, [
      stashUpdate(autostash, 'autostash'),
      { name: autostashRef, to: null, noDeref: true },
    ]);
  }
  const ended = ['CHERRY_PICK_HEAD', 'REVERT_HEAD', 'AUTO_MERGE'].filter((name) =>
    refs.exists(name),
  );
  if (ended.length > 0) {
    updateRefs(
      repository,
      ended.map((name) => ({ name, to: null, noDeref: true })),
    );
  }
  const isLastStep = /^[^\n]*\n?$/.test(readText(`${gitDir}/sequencer/todo`) ?? '\n\n');
  const endsSeries = isLastStep && ended.some((name) => name !== 'AUTO_MERGE');
  const files = ['MERGE_HEAD', 'MERGE_MSG', 'MERGE_MODE', 'MERGE_RR', 'SQUASH_MSG'];
  for (const name of files.concat(endsSeries ? 'sequencer' : [])) {
    rmSync(`${gitDir}/${name}`, { force: true, recursive: true });
  }
  return autostash;
}
