import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { cleanMessage } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { createBranch, deleteBranch, renameBranch } from '../../operations/branches';
import { reset } from '../../operations/reset';
import { restoreFiles } from '../../operations/restore';
import { switchStashing } from '../../operations/stash/carry';
import { listStashes } from '../../operations/stash/entries';
import { switchTo } from '../../operations/switch';
import { createTag, deleteTag } from '../../operations/tags';
import { requireUpstreamFor, setUpstream, unsetUpstream } from '../../operations/tracking';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { branchCalls } from '../contract/branches';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';
import { engineDestination, forEngine, placeName } from './names';
import { stashHandlers } from './stashes';
import { worktreeHandlers } from './worktrees';

/** A stash keeps its untracked files in a commit of their own. */
function treeHolding(
  repository: Repository,
  commit: ObjectId,
  path: ByteString,
  fromParent: boolean,
) {
  const { objects } = repository;
  const { parents } = objects.readCommit(commit);
  const isStash = listStashes(repository).some(({ id }) => id === commit);
  const holders = fromParent ? parents.slice(0, 1) : [commit, ...(isStash ? parents.slice(2) : [])];
  const tree = holders
    .map((id) => objects.peelTo(id, 'tree'))
    .find((id) => (objects.entryAt(id, path)?.mode ?? Mode.tree) !== Mode.tree);
  if (tree) return tree;
  const place = `${fromParent ? 'before' : 'in'} ${shortId(commit)}`;
  throw new PlaitError('not-found', `There is no file ${describePaths([path])} ${place}.`);
}

export const handlers: Handlers<keyof typeof branchCalls> = {
  ...stashHandlers,
  ...worktreeHandlers,

  'branch.switch'(input, context) {
    const { obstacles } = input;
    const destination = engineDestination(input.destination);
    const place = placeName(input.destination);
    const title = {
      branch: `Switch to ${place}`,
      detached: `Check out ${place}`,
      new: `Create and switch to ${place}`,
    };
    return writing(input, context, title[destination.kind], ({ worktree, warnings }) => {
      const message = toByteString(`Before switching to ${place}`);
      const { conflicts, refusal, hookStatus } =
        obstacles === 'refuse'
          ? { ...switchTo(worktree, destination), conflicts: [], refusal: undefined }
          : switchStashing(worktree, destination, { message, carry: obstacles === 'carry' });
      if (hookStatus !== 0)
        warnings.push(
          `The switch was made, but the post-checkout hook ended with status ${hookStatus}.`,
        );
      return { conflicts, refusal };
    });
  },

  'branch.create': (input, context) =>
    writing(input, context, `Create branch ${toDisplayText(input.name)}`, ({ repository }) => {
      createBranch(repository, forEngine(input));
    }),

  'branch.rename': ({ from, to, ...input }, context) =>
    writing(input, context, toDisplayText(`Rename branch ${from} to ${to}`), ({ repository }) =>
      renameBranch(repository, from, to),
    ),

  'branch.delete'({ ref, id, ...input }, context) {
    const name = toDisplayText(plainRefName(ref));
    return writing(input, context, `Delete branch ${name}`, ({ repository }) => {
      if (repository.refs.resolve(ref) !== id) {
        throw new PlaitError(
          'changed-meanwhile',
          `${name} has moved, so it was not deleted. Look at it again.`,
        );
      }
      deleteBranch(repository, ref, { force: true });
    });
  },

  'branch.setUpstream': ({ name, upstream, ...input }, context) =>
    writing(input, context, `Change the upstream of ${toDisplayText(name)}`, ({ repository }) => {
      if (upstream === null) unsetUpstream(repository, name);
      else setUpstream(repository, name, requireUpstreamFor(repository, upstream));
    }),

  'branch.reset'({ commit, mode, ...input }, context) {
    const name = toDisplayText(plainRefName(context.repository.refs.currentBranch() ?? 'HEAD'));
    return writing(
      input,
      context,
      `Reset ${name} to ${shortId(commit)} (${mode})`,
      ({ worktree }) => reset(worktree, mode, { commit }),
    );
  },

  'tag.create': ({ name, target, annotation, ...input }, context) =>
    writing(input, context, `Create tag ${toDisplayText(name)}`, (scope) => {
      const message = () => cleanMessage(toByteString(annotation?.message ?? ''), 'whitespace');
      createTag(scope, {
        name,
        target,
        annotation: annotation && { message, sign: annotation.sign },
      });
    }),

  'tag.delete': ({ name, ...input }, context) =>
    writing(input, context, `Delete tag ${toDisplayText(name)}`, ({ repository }) => {
      deleteTag(repository, name);
    }),

  'file.restore'({ commit, path, fromParent, ...input }, context) {
    const title = `Restore ${toDisplayText(path)} from ${fromParent ? 'before ' : ''}${shortId(commit)}`;
    return writing(input, context, title, ({ repository, worktree }) => {
      const source = treeHolding(repository, commit, path, fromParent);
      restoreFiles(worktree, { pathspec: literalPathspec([path]), source, overlay: true });
    });
  },
};
