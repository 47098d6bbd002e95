import {
  Combine,
  GitPullRequestArrow,
  ListOrdered,
  PencilLine,
  Scissors,
  SquarePlus,
  Trash2,
} from 'lucide-react';
import { displayName } from '../../core/service/model/text';
import { defineAction, type Action } from '../actions/action';
import type { Feature } from '../app/feature';
import { useChanges } from '../changes/store';
import { canBeginOperation } from '../merge/store';
import { isStash, useRefs } from '../refs/store';

const dialogs = () => import('./dialogs');
const rebasing = { group: '2-c-rebase', menu: 'repository' } as const;

const head = () => useRefs.getState().head;
const here = () => displayName(head().branch?.replace('refs/heads/', '') ?? 'HEAD');
const canRebase = () => canBeginOperation() && head().id !== null;
const canRewrite = ({ id }: { id: string }) => canRebase() && !isStash(id);

type Dialogs = Awaited<ReturnType<typeof dialogs>>;

function rewriting(
  name: keyof Dialogs['rewrites'],
  title: string,
  icon: Action['icon'],
  when = canRewrite,
) {
  return defineAction({
    id: `commit.${name}`,
    on: 'commit',
    group: name === 'rearrange' ? rebasing.group : '2-d-rewrite/Rewrite',
    menu: 'repository',
    title,
    icon,
    when,
    run: async ({ id }) => (await dialogs()).rewrites[name](id),
  });
}

export default {
  actions: [
    defineAction({
      ...rebasing,
      id: 'rebase.pick',
      title: 'Rebase onto a Branch…',
      icon: GitPullRequestArrow,
      shortcut: 'Mod+Shift+R',
      when: canRebase,
      run: async () => (await dialogs()).askForBase(),
    }),
    defineAction({
      ...rebasing,
      id: 'ref.rebase',
      on: 'ref',
      title: 'Rebase the Current Branch onto This…',
      titleFor: ({ shortName }) => `Rebase ${here()} onto ${displayName(shortName)}…`,
      icon: GitPullRequestArrow,
      when: ({ id, leadsTo }) => canRebase() && !leadsTo && id !== head().id,
      run: async ({ name }) => (await dialogs()).askToRebase({ onto: name }),
    }),
    defineAction({
      ...rebasing,
      id: 'commit.rebase',
      on: 'commit',
      title: 'Rebase onto This Commit…',
      titleFor: () => `Rebase ${here()} onto This Commit…`,
      icon: GitPullRequestArrow,
      when: (commit) => canRewrite(commit) && commit.id !== head().id,
      run: async ({ id }) => (await dialogs()).askToRebase({ onto: id }),
    }),
    rewriting('rearrange', 'Rebase Interactively from Here…', ListOrdered),
    rewriting('reword', 'Reword…', PencilLine),
    rewriting('squash', 'Squash…', Combine),
    rewriting('split', 'Split…', Scissors),
    rewriting(
      'fold',
      'Fold Staged Changes into This Commit…',
      SquarePlus,
      (commit) => canRewrite(commit) && useChanges.getState().stagedCount > 0,
    ),
    rewriting('drop', 'Drop…', Trash2),
  ],
} satisfies Feature;
