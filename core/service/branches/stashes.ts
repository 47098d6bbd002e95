import { toByteString, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { describePaths } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { assertNoOperation } from '../../operations/in-progress';
import { applyStash, popStash } from '../../operations/stash/apply';
import {
  dropStash,
  findStash,
  listStashes,
  readStash,
  type StashEntry,
} from '../../operations/stash/entries';
import { pushStash } from '../../operations/stash/push';
import { switchTo } from '../../operations/switch';
import type { Repository } from '../../store/repository';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';

function entryOf(repository: Repository, { position, id }: Pick<StashEntry, 'position' | 'id'>) {
  const entry = listStashes(repository).at(position);
  return entry?.id === id ? entry : findStash(repository, id);
}

const nameOf = ({ message }: StashEntry) =>
  `“${toDisplayText(message.replace(/^On [^:]+: /, ''))}”`;
const restaging = { index: 'if-possible' } as const;

export const stashHandlers: Handlers<`stash.${'push' | 'apply' | 'drop' | 'branch'}`> = {
  'stash.push'({ message, paths, untracked, keepIndex, ...input }, context) {
    const title = `Stash ${paths.length > 0 ? describePaths(paths) : 'changes'}`;
    return writing(input, context, title, ({ repository, worktree }) => {
      // Stashing everything would end these without a word.
      assertNoOperation(repository, 'stash', { except: ['bisect', 'rebase', 'am'] });
      const stash = pushStash(worktree, {
        ...{ untracked, keepIndex, onlyMatching: paths.length > 0 },
        message: toByteString(message.trim()),
        pathspec: literalPathspec(paths),
      });
      if (!stash) throw new PlaitError('nothing-to-do', 'There are no changes to stash.');
    });
  },

  'stash.apply'(input, context) {
    const entry = entryOf(context.repository, input);
    return writing(
      input,
      context,
      `${input.drop ? 'Pop' : 'Apply'} stash ${nameOf(entry)}`,
      ({ worktree }) => {
        const merged = input.drop
          ? popStash(worktree, entry, restaging)
          : applyStash(worktree, entry.id, restaging);
        return [...merged.conflicts.keys()];
      },
    );
  },

  'stash.drop'(input, context) {
    const entry = entryOf(context.repository, input);
    return writing(input, context, `Drop stash ${nameOf(entry)}`, ({ repository }) =>
      dropStash(repository, entry),
    );
  },

  'stash.branch'({ name, ...input }, context) {
    const entry = entryOf(context.repository, input);
    return writing(
      input,
      context,
      `Create branch ${toDisplayText(name)} from a stash`,
      ({ repository, worktree }) => {
        switchTo(worktree, {
          kind: 'new',
          name,
          start: readStash(repository.objects, entry.id).baseCommit,
        });
        return [...popStash(worktree, entry, restaging).conflicts.keys()];
      },
    );
  },
};
